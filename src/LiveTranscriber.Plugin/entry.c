// What a host finds first. It is C because C# cannot export data, and because the first managed call starts a runtime
// that aborts on a processor without the instructions that the plugin was compiled for.
// It includes no header on Windows, where the build knows only the compiler's own folder.

#ifdef _MSC_VER
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

const void *live_transcriber_clap_factory(const char *id);
void *live_transcriber_vst3_factory(void);

#if defined(_M_X64) || defined(__x86_64__)
#ifdef _MSC_VER
void __cpuidex(int registers[4], int leaf, int subleaf);
unsigned __int64 _xgetbv(unsigned index);
#pragma intrinsic(__cpuidex, _xgetbv)
#define read_cpuid(leaf, registers) __cpuidex((int *)registers, (int)leaf, 0)
#define saved_registers() (unsigned)_xgetbv(0)
#else
#include <cpuid.h>
#define read_cpuid(leaf, registers) __cpuid_count(leaf, 0, registers[0], registers[1], registers[2], registers[3])

static unsigned saved_registers(void) {
  unsigned low, high;
  __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
  return low;
}
#endif

enum { EAX, EBX, ECX };

static unsigned cpuid(unsigned leaf, int which) {
  unsigned registers[4];
  read_cpuid(leaf, registers);
  return registers[which];
}

static _Bool has(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

// x86-64-v3, as in the project file. The order matters: reading the saved registers needs OSXSAVE.
static _Bool has_instructions(void) {
  enum { SSE3 = 1, SSSE3 = 1 << 9, FMA = 1 << 12, SSE41 = 1 << 19, SSE42 = 1 << 20, MOVBE = 1 << 22, POPCNT = 1 << 23 };
  enum { OSXSAVE = 1 << 27, AVX = 1 << 28, F16C = 1 << 29 };
  enum { BMI1 = 1 << 3, AVX2 = 1 << 5, BMI2 = 1 << 8, LZCNT = 1 << 5, XMM_AND_YMM = 6 };
  return cpuid(0, EAX) >= 7
      && has(cpuid(1, ECX), SSE3 | SSSE3 | FMA | SSE41 | SSE42 | MOVBE | POPCNT | OSXSAVE | AVX | F16C)
      && has(cpuid(7, EBX), BMI1 | AVX2 | BMI2)
      && has(cpuid(0x80000001, ECX), LZCNT)
      && has(saved_registers(), XMM_AND_YMM);
}
#else
static _Bool has_instructions(void) { return 1; }
#endif

#ifdef __linux__
#include <sys/mman.h>

// The runtime also aborts if it cannot reserve its heap, as under `ulimit -v`. Once it has, it needs no more.
static _Bool has_started;

static _Bool has_room(void) {
  // The project file's RegionRange, and room for the collector's tables and its thread.
  const size_t bytes = (size_t)(512 + 192) << 20;
  if (has_started) return 1;
  void *room = mmap(0, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return room != MAP_FAILED && munmap(room, bytes) == 0;
}

static _Bool can_start(void) { return has_started = has_instructions() && has_room(); }
#else
static _Bool has_room(void) { return 1; }
static _Bool can_start(void) { return has_instructions(); }
#endif

static _Bool can_run(void) { return has_instructions() && has_room(); }

static _Bool clap_init(const char *path) { return can_run(); }
static void clap_deinit(void) {}
static const void *clap_factory(const char *id) { return can_start() ? live_transcriber_clap_factory(id) : 0; }

EXPORT const struct {
  unsigned version[3];
  _Bool (*init)(const char *path);
  void (*deinit)(void);
  const void *(*get_factory)(const char *id);
} clap_entry = {{1, 2, 0}, clap_init, clap_deinit, clap_factory};

EXPORT void *GetPluginFactory(void) { return can_start() ? live_transcriber_vst3_factory() : 0; }

#if defined(_WIN32)
EXPORT _Bool InitDll(void) { return can_run(); }
EXPORT _Bool ExitDll(void) { return 1; }
#elif defined(__APPLE__)
EXPORT _Bool bundleEntry(void *bundle) { return can_run(); }
EXPORT _Bool bundleExit(void) { return 1; }
#else
EXPORT _Bool ModuleEntry(void *library) { return can_run(); }
EXPORT _Bool ModuleExit(void) { return 1; }
#endif
