#include "instance.h"

#include <clap/entry.h>
#include <clap/ext/audio-ports.h>
#include <clap/ext/gui.h>
#include <clap/ext/latency.h>
#include <clap/ext/note-ports.h>
#include <clap/ext/params.h>
#include <clap/ext/state.h>
#include <clap/ext/timer-support.h>
#include <clap/plugin-factory.h>
#include <thread>

namespace {

// Debian's copy of the headers lacks this extension.
struct PortsConfig {
  void *count, *get;
  bool (*select)(const clap_plugin *, clap_id);
};

class ClapInstance : public Instance {
 public:
  explicit ClapInstance(const clap_plugin_factory *factory) {
    host.host_data = this;
    host.get_extension = [](const clap_host *, const char *id) -> const void * {
      static const clap_host_latency latency{[](const clap_host *host) { of(host->host_data).known_latency = -1; }};
      static const clap_host_params params{[](const clap_host *host, uint32_t) { of(host->host_data).rescans++; }, nullptr,
                                           [](const clap_host *host) { of(host->host_data).wants_flush = true; }};
      static const clap_host_state state{[](const clap_host *host) { of(host->host_data).edits.push_back({"dirty", 0, 0}); }};
      static const clap_host_timer_support timers{
          [](const clap_host *host, uint32_t, clap_id *id) { return *id = 7, ++of(host->host_data).timers > 0; },
          [](const clap_host *host, clap_id id) { return id == 7 && of(host->host_data).timers-- > 0; }};
      return !strcmp(id, CLAP_EXT_LATENCY) ? (const void *)&latency
           : !strcmp(id, CLAP_EXT_PARAMS) ? (const void *)&params
           : !strcmp(id, CLAP_EXT_STATE) ? (const void *)&state
           : !strcmp(id, CLAP_EXT_TIMER_SUPPORT) ? &timers : nullptr;
    };
    // As in Qtractor, only the main thread is heard.
    host.request_restart = [](const clap_host *host) {
      of(host->host_data).restart_requests += std::this_thread::get_id() == of(host->host_data).main_thread;
    };
    host.request_callback = [](const clap_host *host) { of(host->host_data).wants_callback = true; };
    require(factory->get_plugin_count(factory) == 1, "there is not one plugin");
    plugin = factory->create_plugin(factory, &host, factory->get_plugin_descriptor(factory, 0)->id);
    require(plugin && plugin->init(plugin), "it cannot be made");

    clap_note_port_info port;
    require(extension<clap_plugin_note_ports>(CLAP_EXT_NOTE_PORTS)->get(plugin, 0, false, &port), "it has no note output");
    require(port.supported_dialects & CLAP_NOTE_DIALECT_MIDI, "its note output takes no MIDI");
    params = extension<clap_plugin_params>(CLAP_EXT_PARAMS);
  }

  ~ClapInstance() override {
    deactivate();
    plugin->destroy(plugin);
  }

  void use_mono() override { require(extension<PortsConfig>("clap.audio-ports-config")->select(plugin, 1), "it refused mono"); }

  void activate(double rate, int max_frames) override {
    clap_audio_port_info port;
    require(extension<clap_plugin_audio_ports>(CLAP_EXT_AUDIO_PORTS)->get(plugin, 0, true, &port), "it has no audio input");
    channels = port.channel_count;
    sample_rate = rate;
    require(plugin->activate(plugin, rate, 1, max_frames), "it refused to activate");
    is_active = true;
    require(plugin->start_processing(plugin), "it refused to start");
  }

  void deactivate() override {
    if (!is_active) return;
    plugin->stop_processing(plugin);
    plugin->deactivate(plugin);
    is_active = false;
  }

  void reset() override { plugin->reset(plugin); }

  // It is asked again only when the plugin has said that it changed.
  int latency() override {
    if (known_latency < 0) known_latency = extension<clap_plugin_latency>(CLAP_EXT_LATENCY)->get(plugin);
    return known_latency;
  }

  std::vector<Parameter> parameters() override {
    std::vector<Parameter> all;
    for (uint32_t index = 0; index < params->count(plugin); index++) {
      clap_param_info info;
      double value;
      char text[64];
      require(params->get_info(plugin, index, &info) && params->get_value(plugin, info.id, &value)
                  && params->value_to_text(plugin, info.id, value, text, sizeof text), "a parameter cannot be read");
      all.push_back({info.id, info.name, text, info.min_value, info.max_value, info.default_value, value,
                     bool(info.flags & CLAP_PARAM_IS_AUTOMATABLE), bool(info.flags & CLAP_PARAM_IS_READONLY),
                     bool(info.flags & CLAP_PARAM_IS_BYPASS)});
    }
    return all;
  }

  double parse(uint32_t id, const std::string &text) override {
    double value;
    require(params->text_to_value(plugin, id, text.c_str(), &value), "it refused the text");
    return value;
  }

  void set(uint32_t id, double value) override {
    queue({{block_start, id, value}});
    params->flush(plugin, &in_events, &out_events);
  }

  void save(Bytes &state) override {
    clap_ostream stream{&state, [](auto *self, const void *bytes, uint64_t n) -> int64_t { return ((Bytes *)self->ctx)->write(bytes, n); }};
    require(extension<clap_plugin_state>(CLAP_EXT_STATE)->save(plugin, &stream), "it saved no state");
  }

  void restore(Bytes &state) override {
    clap_istream stream{&state, [](auto *self, void *bytes, uint64_t n) -> int64_t { return ((Bytes *)self->ctx)->read(bytes, n); }};
    rescans = 0;
    require(extension<clap_plugin_state>(CLAP_EXT_STATE)->load(plugin, &stream), "it refused the state");
    require(rescans > 0, "it did not tell of its new values");
  }

  int note_inputs() override {
    auto *ports = extension<clap_plugin_note_ports>(CLAP_EXT_NOTE_PORTS);
    clap_note_port_info port;
    return ports->get(plugin, 0, true, &port) ? ports->count(plugin, true) : 0;
  }

  void serve() override {
    if (wants_flush.exchange(false)) {
      queue({});
      params->flush(plugin, &in_events, &out_events);
    }
    if (wants_callback.exchange(false)) plugin->on_main_thread(plugin);
  }

  int open_editor(uintptr_t parent) override {
    auto *gui = (const clap_plugin_gui *)plugin->get_extension(plugin, CLAP_EXT_GUI);
    require(gui, "it has no editor");
    clap_window window{};
    window.uptr = parent;
    bool is_floating;
    uint32_t width, height;
    require(gui->get_preferred_api(plugin, &window.api, &is_floating) && gui->create(plugin, window.api, false)
                && gui->get_size(plugin, &width, &height) && gui->set_parent(plugin, &window) && gui->show(plugin), "its editor failed");
    return width;
  }

  void close_editor() override {
    extension<clap_plugin_gui>(CLAP_EXT_GUI)->destroy(plugin);
    require(timers == 0, "it kept its timer");
  }

  void fire_timer() override {
    if (timers > 0) extension<clap_plugin_timer_support>(CLAP_EXT_TIMER_SUPPORT)->on_timer(plugin, 7);
  }

 private:
  const std::thread::id main_thread = std::this_thread::get_id();
  std::atomic<bool> wants_callback{false}, wants_flush{false};
  clap_host host{CLAP_VERSION_INIT, nullptr, "test host", "", "", "1"};
  const clap_plugin *plugin;
  const clap_plugin_params *params;
  bool is_active = false;
  int known_latency = 0, rescans = 0, timers = 0;
  std::vector<clap_event_param_value> queued;
  const clap_input_events in_events{
      this, [](auto *list) -> uint32_t { return of(list->ctx).queued.size(); },
      [](auto *list, uint32_t index) -> const clap_event_header * { return &of(list->ctx).queued[index].header; }};
  const clap_output_events out_events{this, [](auto *list, const clap_event_header *event) { return of(list->ctx).push(event); }};

  static ClapInstance &of(void *self) { return *(ClapInstance *)self; }

  template <class T> const T *extension(const char *id) {
    const void *table = plugin->get_extension(plugin, id);
    require(table, "an extension is missing");
    return (const T *)table;
  }

  void queue(const std::vector<Change> &changes) {
    queued.clear();
    for (const Change &change : changes) {
      clap_event_header header{sizeof(clap_event_param_value), uint32_t(change.sample - block_start), 0, CLAP_EVENT_PARAM_VALUE, 0};
      queued.push_back({header, change.id, nullptr, -1, -1, -1, -1, change.value});
    }
  }

  bool push(const clap_event_header *event) {
    if (event->type == CLAP_EVENT_MIDI && event->size == sizeof(clap_event_midi)) {
      const uint8_t *data = ((const clap_event_midi *)event)->data;
      return take(event->time, data[0], data[1], data[2]);
    }
    auto *reading = (const clap_event_param_value *)event;
    if (event->type == CLAP_EVENT_PARAM_GESTURE_BEGIN) edits.push_back({"begin", ((const clap_event_param_gesture *)event)->param_id, 0});
    else if (event->type == CLAP_EVENT_PARAM_GESTURE_END) edits.push_back({"end", ((const clap_event_param_gesture *)event)->param_id, 0});
    else if (event->flags & CLAP_EVENT_DONT_RECORD) take_reading(event->time, reading->param_id, reading->value);
    else edits.push_back({"value", reading->param_id, reading->value});
    return true;
  }

  void process(int frames, float **input, float **output, const std::vector<Change> &changes) override {
    queue(changes);
    clap_audio_buffer in{input, nullptr, (uint32_t)channels}, out{output, nullptr, (uint32_t)channels};
    clap_event_transport transport{{}, is_rolling ? CLAP_TRANSPORT_IS_PLAYING : 0u};
    transport.flags |= CLAP_TRANSPORT_HAS_TEMPO | CLAP_TRANSPORT_HAS_BEATS_TIMELINE;
    transport.tempo = tempo;
    transport.song_pos_beats = beats() * CLAP_BEATTIME_FACTOR;
    transport.bar_start = bar_start() * CLAP_BEATTIME_FACTOR;
    clap_process block{-1, (uint32_t)frames, &transport, &in, &out, 1, 1, &in_events, &out_events};
    require(plugin->process(plugin, &block) == CLAP_PROCESS_CONTINUE, "a block failed");
  }
};

class ClapLibrary : public Library {
 public:
  explicit ClapLibrary(const std::string &path) : Library(path), entry(symbol<const clap_plugin_entry>("clap_entry")) {
    require(clap_version_is_compatible(entry->clap_version), "its version is too old");
    require(entry->init(path.c_str()), "it declined to load");
  }

  ~ClapLibrary() override { entry->deinit(); }

  std::unique_ptr<Instance> create() override {
    return std::make_unique<ClapInstance>((const clap_plugin_factory *)entry->get_factory(CLAP_PLUGIN_FACTORY_ID));
  }

 private:
  const clap_plugin_entry *entry;
};

}  // namespace

std::unique_ptr<Library> load_clap(const std::string &path) { return std::make_unique<ClapLibrary>(path); }
