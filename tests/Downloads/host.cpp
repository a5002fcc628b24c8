// host clap|vst3 BINARY AUDIO: plays mono floats at 48 kHz through an installed plugin, and prints each note's sample, pitch and velocity.
// It is the least that a DAW does, against the formats' own headers, and builds for Linux, Windows and macOS.
// On Windows, "editor" in place of "clap" opens the editor, and plays the audio over and over at its own pace.
#include <clap/entry.h>
#include <clap/ext/gui.h>
#include <clap/plugin-factory.h>
#include <pluginterfaces/vst/ivstaudioprocessor.h>
#include <pluginterfaces/vst/ivstevents.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <thread>
#include <vector>

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

using namespace Steinberg;
using namespace Steinberg::Vst;

constexpr int rate = 48000, frames = 512;

float left[frames], right[frames], *channels[] = {left, right};
long block_start;
void *library;

void require(bool holds, const char *otherwise) {
  if (holds) return;
  fprintf(stderr, "host: %s\n", otherwise);
  exit(1);
}

template <class T> T *symbol(const char *name) {
#ifdef _WIN32
  void *address = (void *)GetProcAddress((HMODULE)library, name);
#else
  void *address = dlsym(library, name);
#endif
  require(address, name);
  return (T *)address;
}

void print(int offset, int pitch, int velocity) { printf("%ld %d %d\n", block_start + offset, pitch, velocity); }

// On a thread that the plugin's runtime has never seen, as a DAW's audio is.
void play(const char *path, std::function<bool()> process) {
  FILE *audio = fopen(path, "rb");
  require(audio, "the audio cannot be read");
  std::thread([&] {
    for (; fread(left, sizeof left, 1, audio) == 1; block_start += frames) {
      memcpy(right, left, sizeof left);
      require(process(), "a block failed");
    }
  }).join();
  fclose(audio);
}

#ifdef _WIN32
void show_editor(const clap_plugin *plugin, std::function<void()> play_once) {
  auto gui = (const clap_plugin_gui *)plugin->get_extension(plugin, CLAP_EXT_GUI);
  clap_window parent{CLAP_WINDOW_API_WIN32, {CreateWindowA("STATIC", "", WS_POPUP | WS_VISIBLE, 0, 700, 480, 100, 0, 0, 0, 0)}};
  require(gui && gui->create(plugin, parent.api, false) && gui->set_parent(plugin, &parent) && gui->show(plugin), "it has no editor");
  std::thread([&] { for (;;) play_once(); }).detach();
  for (MSG message; GetMessageA(&message, 0, 0, 0) > 0;) DispatchMessageA(&message);
  ExitProcess(0);
}
#endif

void hear_clap(const char *binary, const char *audio, bool shows_editor) {
  auto entry = symbol<clap_plugin_entry>("clap_entry");
  require(entry->init(binary), "it declined to load");
  auto factory = (const clap_plugin_factory *)entry->get_factory(CLAP_PLUGIN_FACTORY_ID);
  auto ignore = [](const clap_host *) {};
  clap_host host{CLAP_VERSION, nullptr, "host", "", "", "1", [](const clap_host *, const char *) -> const void * { return nullptr; }, ignore, ignore, ignore};
  const clap_plugin *plugin = factory->create_plugin(factory, &host, factory->get_plugin_descriptor(factory, 0)->id);
  require(plugin && plugin->init(plugin) && plugin->activate(plugin, rate, 1, frames) && plugin->start_processing(plugin), "it does not start");

  clap_input_events none{nullptr, [](const clap_input_events *) { return 0u; }, nullptr};
  clap_output_events notes{nullptr, [](const clap_output_events *, const clap_event_header *event) {
    const uint8_t *bytes = ((const clap_event_midi *)event)->data;
    if (event->type == CLAP_EVENT_MIDI && bytes[0] < 0xA0) print(event->time, bytes[1], bytes[0] >= 0x90 ? bytes[2] : 0);
    return true;
  }};
  clap_audio_buffer bus{channels, nullptr, 2, 0, 0};
  clap_process block{-1, frames, nullptr, &bus, &bus, 1, 1, &none, &notes};
  auto process = [&] { return plugin->process(plugin, &block) != CLAP_PROCESS_ERROR; };
#ifdef _WIN32
  if (shows_editor) show_editor(plugin, [&] { play(audio, [&] { return Sleep(1000 * frames / rate), process(); }); });
#endif
  play(audio, process);

  plugin->stop_processing(plugin);
  plugin->deactivate(plugin);
  plugin->destroy(plugin);
  entry->deinit();
}

struct Notes : IEventList {
  tresult PLUGIN_API queryInterface(const TUID, void **) override { return kNoInterface; }
  uint32 PLUGIN_API addRef() override { return 1; }
  uint32 PLUGIN_API release() override { return 1; }
  int32 PLUGIN_API getEventCount() override { return 0; }
  tresult PLUGIN_API getEvent(int32, Event &) override { return kResultFalse; }

  tresult PLUGIN_API addEvent(Event &event) override {
    if (event.type == Event::kNoteOnEvent) print(event.sampleOffset, event.noteOn.pitch, std::lround(event.noteOn.velocity * 127));
    if (event.type == Event::kNoteOffEvent) print(event.sampleOffset, event.noteOff.pitch, 0);
    return kResultOk;
  }
};

void hear_vst3(const char *audio) {
#if defined(_WIN32)
  bool has_entered = symbol<bool()>("InitDll")();
  auto leave = symbol<bool()>("ExitDll");
#elif defined(__APPLE__)
  bool has_entered = symbol<bool(void *)>("bundleEntry")(nullptr);
  auto leave = symbol<bool()>("bundleExit");
#else
  bool has_entered = symbol<bool(void *)>("ModuleEntry")(library);
  auto leave = symbol<bool()>("ModuleExit");
#endif
  require(has_entered, "it declined to load");
  IPluginFactory *factory = symbol<IPluginFactory *()>("GetPluginFactory")();
  PClassInfo info;
  IComponent *component;
  IAudioProcessor *processor;
  ProcessSetup setup{kRealtime, kSample32, frames, rate};
  auto ok = [](tresult result, const char *otherwise) { require(result == kResultOk, otherwise); };
  ok(factory->getClassInfo(0, &info), "it has no class");
  ok(factory->createInstance(info.cid, IComponent_iid, (void **)&component), "it cannot be made");
  ok(component->initialize(nullptr), "it cannot be initialized");
  ok(component->queryInterface(IAudioProcessor_iid, (void **)&processor), "it has no processor");
  ok(component->activateBus(kEvent, kOutput, 0, true), "it has no event output");
  ok(processor->setupProcessing(setup), "it refused the setup");
  ok(component->setActive(true), "it refused to activate");
  processor->setProcessing(true);

  Notes notes;
  AudioBusBuffers bus;
  bus.numChannels = 2;
  bus.channelBuffers32 = channels;
  ProcessData block;
  block.numSamples = frames;
  block.numInputs = block.numOutputs = 1;
  block.inputs = block.outputs = &bus;
  block.outputEvents = &notes;
  play(audio, [&] { return processor->process(block) == kResultOk; });

  processor->setProcessing(false);
  component->setActive(false);
  component->terminate();
  processor->release();
  component->release();
  factory->release();
  leave();
}

int main(int count, char **arguments) {
  require(count == 4, "use: host clap|vst3 BINARY AUDIO");
#ifdef _WIN32
  library = LoadLibraryA(arguments[2]);
  require(library, "it cannot be loaded");
#else
  library = dlopen(arguments[2], RTLD_NOW);
  if (!library) require(false, dlerror());
#endif
  if (!strcmp(arguments[1], "vst3")) hear_vst3(arguments[3]);
  else hear_clap(arguments[2], arguments[3], !strcmp(arguments[1], "editor"));
}
