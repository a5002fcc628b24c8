#include "instance.h"

#include <map>
#include <pluginterfaces/base/ibstream.h>
#include <pluginterfaces/gui/iplugview.h>
#include <pluginterfaces/vst/ivstaudioprocessor.h>
#include <pluginterfaces/vst/ivsteditcontroller.h>
#include <pluginterfaces/vst/ivstevents.h>
#include <pluginterfaces/vst/ivstparameterchanges.h>
#include <pluginterfaces/vst/ivstprocesscontext.h>

using namespace Steinberg;
using namespace Steinberg::Vst;

namespace {

void ok(tresult result, const char *otherwise) { require(result == kResultOk, otherwise); }

template <class T> T *query(FUnknown *object, const TUID id) {
  void *found;
  ok(object->queryInterface(id, &found), "an interface is missing");
  return (T *)found;
}

std::string narrow(const std::u16string &text) { return {text.begin(), text.end()}; }

// An object that the host owns. It only counts its references, to see that the plugin gives them back.
template <class T> struct Owned : T {
  int references = 0;
  tresult queryInterface(const TUID, void **) override { return kNoInterface; }
  uint32 addRef() override { return ++references; }
  uint32 release() override { return --references; }
};

struct Stream : Owned<IBStream> {
  Bytes &bytes;
  explicit Stream(Bytes &bytes) : bytes(bytes) {}
  tresult read(void *target, int32 count, int32 *done) override { return *done = bytes.read(target, count), kResultOk; }
  tresult write(void *source, int32 count, int32 *done) override { return *done = bytes.write(source, count), kResultOk; }
  tresult seek(int64, int32, int64 *) override { return kNotImplemented; }
  tresult tell(int64 *) override { return kNotImplemented; }
};

struct Queue : Owned<IParamValueQueue> {
  ParamID id;
  std::vector<std::pair<int32, ParamValue>> points;
  ParamID getParameterId() override { return id; }
  int32 getPointCount() override { return points.size(); }
  tresult getPoint(int32 index, int32 &offset, ParamValue &value) override { return std::tie(offset, value) = points[index], kResultOk; }
  tresult addPoint(int32 offset, ParamValue value, int32 &) override { return points.push_back({offset, value}), kResultOk; }
};

struct Changes : Owned<IParameterChanges> {
  std::map<ParamID, Queue> queues;
  int32 getParameterCount() override { return queues.size(); }
  IParamValueQueue *getParameterData(int32 index) override { return &std::next(queues.begin(), index)->second; }
  IParamValueQueue *addParameterData(const ParamID &id, int32 &) override { return queues[id].id = id, &queues[id]; }
};

// The editor's frame, which also lends the plugin a timer.
struct Frame : Owned<IPlugFrame>, Owned<Linux::IRunLoop> {
  Linux::ITimerHandler *timer = nullptr;
  tresult queryInterface(const TUID id, void **found) override {
    if (!FUnknownPrivate::iidEqual(id, Linux::IRunLoop_iid)) return kNoInterface;
    return *found = (Linux::IRunLoop *)this, Owned<Linux::IRunLoop>::addRef(), kResultOk;
  }
  tresult resizeView(IPlugView *, ViewRect *) override { return kResultFalse; }
  tresult registerEventHandler(Linux::IEventHandler *, Linux::FileDescriptor) override { return kNotImplemented; }
  tresult unregisterEventHandler(Linux::IEventHandler *) override { return kNotImplemented; }
  tresult registerTimer(Linux::ITimerHandler *handler, Linux::TimerInterval) override { return (timer = handler)->addRef(), kResultOk; }
  tresult unregisterTimer(Linux::ITimerHandler *handler) override { return handler->release(), timer = nullptr, kResultOk; }
  void fire() { if (timer) timer->onTimer(); }
  bool is_free() { return !timer && Owned<Linux::IRunLoop>::references == 0; }
};

class Vst3Instance : public Instance, Owned<IEventList>, Owned<IComponentHandler>, Owned<IComponentHandler2> {
 public:
  explicit Vst3Instance(IPluginFactory2 *factory) {
    PClassInfo2 info;
    require(factory->countClasses() == 1, "there is not one class");
    ok(factory->getClassInfo2(0, &info), "it has no description");
    require(!strcmp(info.category, kVstAudioEffectClass) && !strcmp(info.subCategories, PlugType::kFxTools), "it is no effect");
    ok(factory->createInstance(info.cid, IComponent_iid, (void **)&component), "it cannot be made");
    ok(component->initialize(nullptr), "it cannot be initialized");
    processor = query<IAudioProcessor>(component, IAudioProcessor_iid);
    controller = query<IEditController>(processor, IEditController_iid);
    ok(controller->setComponentHandler(this), "it takes no handler");

    auto *requirements = query<IProcessContextRequirements>(controller, IProcessContextRequirements_iid);
    require(requirements->getProcessContextRequirements() & requirements->kNeedTransportState, "it does not ask for the transport");
    requirements->release();
    require(component->getBusCount(kEvent, kOutput) == 1, "it has no event output");
    ok(component->activateBus(kEvent, kOutput, 0, true), "its event output cannot be activated");
  }

  ~Vst3Instance() override {
    if (view) close_editor();
    deactivate();
    component->terminate();
    controller->release();
    processor->release();
    if (component->release() != 0 || Owned<IComponentHandler>::references != 0 || Owned<IComponentHandler2>::references != 0) abort();
  }

  void use_mono() override {
    SpeakerArrangement mono = SpeakerArr::kMono, taken = 0;
    ok(processor->setBusArrangements(&mono, 1, &mono, 1), "it refused mono");
    require(processor->getBusArrangement(kOutput, 0, taken) == kResultOk && taken == mono, "it did not take mono");
  }

  void activate(double rate, int max_frames) override {
    BusInfo bus;
    ok(component->getBusInfo(kAudio, kInput, 0, bus), "it has no audio input");
    channels = bus.channelCount;
    sample_rate = rate;
    ProcessSetup setup{kRealtime, kSample32, max_frames, rate};
    ok(processor->canProcessSampleSize(kSample32), "it takes no floats");
    ok(processor->setupProcessing(setup), "it refused the setup");
    ok(component->setActive(true), "it refused to activate");
    is_active = true;
    known_latency = processor->getLatencySamples();
    ok(processor->setProcessing(true), "it refused to start");
  }

  void deactivate() override {
    if (!is_active) return;
    processor->setProcessing(false);
    component->setActive(false);
    is_active = false;
  }

  void reset() override {
    processor->setProcessing(false);
    processor->setProcessing(true);
  }

  int latency() override { return known_latency; }

  std::vector<::Parameter> parameters() override {
    std::vector<::Parameter> all;
    for (int index = 0; index < controller->getParameterCount(); index++) {
      ParameterInfo info;
      String128 text;
      ok(controller->getParameterInfo(index, info), "a parameter cannot be read");
      double share = controller->getParamNormalized(info.id);
      ok(controller->getParamStringByValue(info.id, share, text), "a parameter has no text");
      all.push_back({info.id, narrow(info.title), narrow(text) + (*info.units ? " " : "") + narrow(info.units), plain(info.id, 0),
                     plain(info.id, 1), plain(info.id, info.defaultNormalizedValue), plain(info.id, share),
                     bool(info.flags & info.kCanAutomate), bool(info.flags & info.kIsReadOnly), bool(info.flags & info.kIsBypass)});
    }
    return all;
  }

  double parse(uint32_t id, const std::string &text) override {
    double share;
    ok(controller->getParamValueByString(id, std::u16string(text.begin(), text.end()).data(), share), "it refused the text");
    return plain(id, share);
  }

  void set(uint32_t id, double value) override {
    ok(controller->setParamNormalized(id, controller->plainParamToNormalized(id, value)), "it refused the value");
    if (is_active) process(0, nullptr, nullptr, {{block_start, id, value}});
  }

  void save(Bytes &state) override {
    Stream stream(state);
    ok(component->getState(&stream), "it saved no state");
  }

  void restore(Bytes &state) override {
    Stream stream(state);
    int requests = restart_requests;
    tresult result = component->setState(&stream);
    state.position = 0;
    require(controller->setComponentState(&stream) == result, "its controller and its component disagree");
    for (const ::Parameter &p : parameters()) controller->setParamNormalized(p.id, controller->getParamNormalized(p.id));
    require(restart_requests == requests, "it asked for a restart while its state was set, which freezes Ardour");
    ok(result, "it refused the state");
  }

  int note_inputs() override { return component->getBusCount(kEvent, kInput); }

  void serve() override {
    for (auto [id, share] : for_controller) controller->setParamNormalized(id, share);
    for_controller.clear();
  }

  int open_editor(uintptr_t parent) override {
    view = controller->createView(ViewType::kEditor);
    require(view, "it has no editor");
    ViewRect size;
    ok(view->isPlatformTypeSupported(kPlatformTypeX11EmbedWindowID), "its editor is for another system");
    view->setFrame(&frame);
    ok(view->getSize(&size), "its editor has no size");
    ok(view->attached((void *)parent, kPlatformTypeX11EmbedWindowID), "its editor failed");
    return size.getWidth();
  }

  void close_editor() override {
    view->removed();
    view->setFrame(nullptr);
    bool is_gone = view->release() == 0;
    view = nullptr;
    require(is_gone && frame.is_free(), "it kept its timer");
  }

  void fire_timer() override { frame.fire(); }

 private:
  IComponent *component;
  IAudioProcessor *processor;
  IEditController *controller;
  IPlugView *view = nullptr;
  Frame frame;
  std::map<ParamID, ParamValue> for_controller;
  bool is_active = false;
  int known_latency = 0;

  double plain(ParamID id, double share) { return controller->normalizedParamToPlain(id, share); }

  tresult queryInterface(const TUID id, void **found) override {
    if (!FUnknownPrivate::iidEqual(id, IComponentHandler2_iid)) return kNoInterface;
    return *found = (IComponentHandler2 *)this, Owned<IComponentHandler2>::addRef(), kResultOk;
  }

  tresult beginEdit(ParamID id) override { return edits.push_back({"begin", id, 0}), kResultOk; }
  tresult performEdit(ParamID id, ParamValue share) override { return edits.push_back({"value", id, plain(id, share)}), kResultOk; }
  tresult endEdit(ParamID id) override { return edits.push_back({"end", id, 0}), kResultOk; }
  tresult setDirty(TBool) override { return edits.push_back({"dirty", 0, 0}), kResultOk; }
  tresult requestOpenEditor(FIDString) override { return kNotImplemented; }
  tresult startGroupEdit() override { return kNotImplemented; }
  tresult finishGroupEdit() override { return kNotImplemented; }

  tresult restartComponent(int32 flags) override {
    if (flags != kLatencyChanged) return kNotImplemented;
    restart_requests++;
    known_latency = processor->getLatencySamples();
    return kResultOk;
  }

  int32 getEventCount() override { return 0; }
  tresult getEvent(int32, Event &) override { return kResultFalse; }

  // Velocities are rounded down, as some hosts do.
  tresult addEvent(Event &event) override {
    auto &on = event.noteOn;
    auto &off = event.noteOff;
    auto &control = event.midiCCOut;
    int at = event.sampleOffset;
    bool taken = event.type == Event::kNoteOnEvent ? take(at, 0x90 | on.channel, on.pitch, on.velocity * 127.0)
               : event.type == Event::kNoteOffEvent ? take(at, 0x80 | off.channel, off.pitch, off.velocity * 127.0)
               : event.type == Event::kLegacyMIDICCOutEvent && take(at, 0xB0 | control.channel, control.controlNumber, control.value);
    return taken ? kResultOk : kResultFalse;
  }

  void process(int frames, float **input, float **output, const std::vector<Change> &changes) override {
    Changes automation, meters;
    for (const Change &change : changes) {
      int32 index;
      double share = controller->plainParamToNormalized(change.id, change.value);
      automation.addParameterData(change.id, index)->addPoint(change.sample - block_start, share, index);
    }

    AudioBusBuffers in, out;
    in.numChannels = out.numChannels = channels;
    in.channelBuffers32 = input;
    out.channelBuffers32 = output;
    ProcessContext context{is_rolling ? ProcessContext::kPlaying : 0u};
    context.state |= context.kTempoValid | context.kProjectTimeMusicValid | context.kBarPositionValid;
    context.tempo = tempo;
    context.projectTimeMusic = beats();
    context.barPositionMusic = bar_start();
    ProcessData block;
    block.processContext = &context;
    block.numSamples = frames;
    block.numInputs = block.numOutputs = frames > 0;
    block.inputs = &in;
    block.outputs = &out;
    block.inputParameterChanges = &automation;
    block.outputParameterChanges = &meters;
    block.outputEvents = this;
    ok(processor->process(block), "a block failed");
    for (auto &[id, queue] : meters.queues)
      for (auto [offset, share] : queue.points) take_reading(offset, id, plain(id, for_controller[id] = share));
  }
};

class Vst3Library : public Library {
 public:
  explicit Vst3Library(const std::string &path) : Library(path) {
    bool has_entered = symbol<bool(void *)>("ModuleEntry")(handle);
    // Some hosts ask for the factory whatever the answer was.
    IPluginFactory *first = symbol<IPluginFactory *()>("GetPluginFactory")();
    require(has_entered || first, "it declined to load");
    require(has_entered && first, "its entry and its factory disagree");
    factory = query<IPluginFactory2>(first, IPluginFactory2_iid);
    first->release();
  }

  ~Vst3Library() override {
    factory->release();
    symbol<bool()>("ModuleExit")();
  }

  std::unique_ptr<Instance> create() override { return std::make_unique<Vst3Instance>(factory); }

 private:
  IPluginFactory2 *factory;
};

}  // namespace

std::unique_ptr<Library> load_vst3(const std::string &path) { return std::make_unique<Vst3Library>(path); }
