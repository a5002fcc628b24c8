// A plugin as the test host sees it, in either format. Values are in plain units.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstring>
#include <dlfcn.h>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

inline void require(bool holds, const char *what) {
  if (!holds) throw std::runtime_error(what);
}

struct Change { long sample; uint32_t id; double value; };
struct Edit { const char *kind; uint32_t id; double value; };
struct Midi { long sample; int status, number, value; };

struct Parameter {
  uint32_t id;
  std::string name, text;
  double min, max, initial, value;
  bool automatable, read_only, bypass;
};

// Saved state. It moves a few bytes a call, as a host's stream may.
struct Bytes {
  std::string data;
  size_t position = 0;

  int read(void *target, size_t count) {
    count = data.copy((char *)target, std::min<size_t>(count, 7), position);
    position += count;
    return count;
  }

  int write(const void *source, size_t count) {
    count = std::min<size_t>(count, 7);
    data.append((const char *)source, count);
    return count;
  }
};

class Instance {
 public:
  int channels = 2;
  int refuse_every = 0;
  bool is_rolling = false;
  // A piece starts on a bar line, and a bar has four beats.
  double tempo = 120;
  std::atomic<int> restart_requests{0};
  std::vector<Midi> midi;
  std::vector<Change> readings;
  std::vector<Edit> edits;

  virtual ~Instance() = default;
  virtual void use_mono() = 0;
  virtual void activate(double rate, int max_frames) = 0;
  virtual void deactivate() = 0;
  virtual void reset() = 0;
  virtual int latency() = 0;
  virtual std::vector<Parameter> parameters() = 0;
  virtual double parse(uint32_t id, const std::string &text) = 0;
  // As from the generic editor, with no audio.
  virtual void set(uint32_t id, double value) = 0;
  virtual void save(Bytes &state) = 0;
  virtual void restore(Bytes &state) = 0;
  virtual int note_inputs() = 0;
  // Does on the main thread what the plugin has asked for from any.
  virtual void serve() = 0;
  // Gives the editor's width.
  virtual int open_editor(uintptr_t parent) = 0;
  virtual void close_editor() = 0;
  virtual void fire_timer() = 0;

  // The samples of the changes, like those of the events that come back, count from the start of the piece.
  void play(long start, int frames, float **input, float **output, const std::vector<Change> &changes) {
    block_start = start;
    block_frames = frames;
    last_offset = 0;
    process(frames, input, output, changes);
    require(!misplaced, "an event was out of order or outside its block");
  }

 protected:
  long block_start = 0;
  double sample_rate = 48000;

  double beats() const { return block_start / sample_rate * tempo / 60; }
  double bar_start() const { return long(beats() / 4) * 4; }

  virtual void process(int frames, float **input, float **output, const std::vector<Change> &changes) = 0;

  bool take(int offset, int status, int number, int value) {
    check(offset);
    if (refuse_every > 0 && ++offered % refuse_every == 0) return false;
    midi.push_back({block_start + offset, status, number, value});
    return true;
  }

  void take_reading(int offset, uint32_t id, double value) {
    check(offset);
    readings.push_back({block_start + offset, id, value});
  }

 private:
  int block_frames = 0, last_offset = 0, offered = 0;
  bool misplaced = false;

  // An exception cannot pass through the plugin, so a fault is only noted here.
  void check(int offset) {
    misplaced |= offset < last_offset || offset >= block_frames;
    last_offset = offset;
  }
};

class Library {
 public:
  explicit Library(const std::string &path) : handle(dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL)) {
    if (!handle) throw std::runtime_error(dlerror());
  }

  virtual ~Library() { dlclose(handle); }
  virtual std::unique_ptr<Instance> create() = 0;

  template <class T> T *symbol(const char *name) {
    void *address = dlsym(handle, name);
    require(address, "a symbol is not exported");
    return (T *)address;
  }

 protected:
  void *handle;
};

std::unique_ptr<Library> load_clap(const std::string &path);
std::unique_ptr<Library> load_vst3(const std::string &path);
