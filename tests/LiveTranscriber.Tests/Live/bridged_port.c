// A port such as PipeWire's bridge makes for a synthesizer on ALSA's sequencer, for machines that have no sequencer.
#include <pipewire/filter.h>
#include <pipewire/pipewire.h>

int main(void) {
    static const struct pw_filter_events events = {PW_VERSION_FILTER_EVENTS};
    pw_init(NULL, NULL);
    struct pw_main_loop *loop = pw_main_loop_new(NULL);
    struct pw_filter *filter = pw_filter_new_simple(
        pw_main_loop_get_loop(loop), "Midi-Bridge", pw_properties_new("node.name", "Midi-Bridge", NULL), &events, NULL);
    pw_filter_add_port(filter, PW_DIRECTION_INPUT, PW_FILTER_PORT_FLAG_MAP_BUFFERS, 0, pw_properties_new(
        "format.dsp", "8 bit raw midi", "port.name", "FLUID Synth", "object.path", "alsa:seq:default:client_128:playback_0", NULL), NULL, 0);
    pw_filter_connect(filter, PW_FILTER_FLAG_RT_PROCESS, NULL, 0);
    return pw_main_loop_run(loop);
}
