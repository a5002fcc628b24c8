-- Run by ArdourTests in Ardour's own interpreter: STEP FOLDER [PARAMETER VALUE]...
-- "prepare" makes a project as docs/daw.md tells users to. "record" opens it again, and records the piano's notes.
-- "preset" does too, after loading one. "stage" leaves the project ready to be recorded by hand, with two more plugins.
local step, folder = arg[1], arg[2]
local no_group = PBD.GroupControlDisposition.NoGroup
local from_user = ARDOUR.TransportRequestSource.TRS_UI

local function wait_for(condition)
  for _ = 1, 2400 do
    if condition() then return end
    sleep(0.05)
  end
  error("Ardour stood still")
end

local function make_tracks(audio_name, midi_name)
  local at_end, mode = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal
  local midi = ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1)
  local piano = Session:new_audio_track(1, 2, nil, 1, audio_name, at_end, mode, false, false):front()
  local notes = Session:new_midi_track(midi, midi, false, ARDOUR.PluginInfo(), nil, nil, 1, midi_name, at_end, mode, false, false):front()
  local plugin = ARDOUR.LuaAPI.new_plugin(Session, "LiveTranscriber", ARDOUR.PluginType.VST3, "")
  assert(not plugin:isnil(), "Ardour did not find the plugin")
  piano:set_strict_io(false)
  piano:add_processor_by_index(plugin, 0, nil, true)
  piano:output():midi(0):connect(notes:input():midi(0):name())
end

local function set_parameters()
  local plugin = Session:route_by_name("Piano"):nth_plugin(0)
  for i = 3, #arg, 2 do
    assert(ARDOUR.LuaAPI.set_processor_param(plugin, tonumber(arg[i]), tonumber(arg[i + 1])), "a parameter cannot be set")
    -- Ardour hands a value to the plugin's controller when it is read back, which its window does all the time.
    ARDOUR.LuaAPI.get_processor_param(plugin, tonumber(arg[i]))
  end
  sleep(0.5)
end

local function load_other_preset()
  local insert = Session:route_by_name("Piano"):nth_plugin(0)
  local plugin = insert:to_insert():plugin(0)
  assert(plugin:load_preset(plugin:preset_by_label("Aligned")), "the preset cannot be loaded")
  sleep(0.5)
  ARDOUR.LuaAPI.get_processor_param(insert, 12)
  sleep(0.5)
end

local function arm(audio_name, midi_name)
  local region = ARDOUR.RegionFactory.clone_region(ARDOUR.RegionFactory.region_by_id(PBD.ID("2")), false, false)
  Session:route_by_name(audio_name):to_track():playlist():add_region(region, Temporal.timepos_t(0), 1, false)
  local control = Session:route_by_name(midi_name):rec_enable_control()
  control:set_value(1, no_group)
  wait_for(function() return control:get_value() == 1 end)
  sleep(0.5)
  return region
end

-- The host's automation stops the audio from passing after four seconds. A twin of the piano's track hears the same audio.
local function stage()
  local pass_audio = 18
  arm("Piano", "Notes")
  local id = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, pass_audio)
  local control = Session:route_by_name("Piano"):nth_plugin(0):to_automatable():automation_control(id, false)
  control:alist():add(Temporal.timepos_t(0), 1, false, false)
  control:alist():add(Temporal.timepos_t(4 * 48000), 0, false, false)
  control:set_automation_state(ARDOUR.AutoState.Play)
  local other = Session:new_audio_track(1, 2, nil, 1, "Other", ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, false, false):front()
  other:set_strict_io(false)
  other:add_processor_by_index(ARDOUR.LuaAPI.new_plugin(Session, "LiveTranscriber", ARDOUR.PluginType.VST3, ""), 0, nil, true)
  make_tracks("Twin", "Undisturbed")
  arm("Twin", "Undisturbed")
end

local function record()
  local region = arm("Piano", "Notes")
  Session:maybe_enable_record(false)
  Session:request_roll(from_user)
  wait_for(function() return Session:transport_sample() > region:length():samples() end)
  Session:request_stop(false, false, from_user)
  wait_for(function() return Session:transport_stopped() end)
  sleep(1)
end

AudioEngine:set_backend("None (Dummy)", "", "")
if step == "prepare" then
  assert(create_session(folder, "take", 48000))
  make_tracks("Piano", "Notes")
  set_parameters()
elseif step == "stage" then
  assert(load_session(folder, "take"))
  stage()
else
  assert(load_session(folder, "take"))
  set_parameters()
  if step == "preset" then load_other_preset() end
  record()
end
Session:save_state("", false, false, false, false, false)
close_session()
