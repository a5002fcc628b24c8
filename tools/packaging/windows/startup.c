// Stands in for the static part of Visual C++'s runtime, which comes only with Visual Studio. It has just what NativeAOT's own
// libraries ask for. With LIBRARY defined it starts a DLL, and otherwise a program.

typedef unsigned long long Word;
typedef void (*Action)(void);

void *malloc(Word bytes);
void free(void *block);
void _initterm(const Action *first, const Action *last);

// The linker sorts a section's parts by what follows the $, so A and Z enclose what the libraries put between them.
#define IN(name) __attribute__((section(name), used))

IN(".CRT$XCA") static const Action first_constructor = 0;
IN(".CRT$XCZ") static const Action last_constructor = 0;
IN(".CRT$XDA") static const Action first_thread_constructor = 0;
IN(".CRT$XDZ") static const Action last_thread_constructor = 0;

// Thread-local data. The linker puts _tls_used in the file's directory, and the loader then gives each thread its copy.
IN(".tls") char _tls_start = 0;
IN(".tls$ZZZ") char _tls_end = 0;
unsigned _tls_index;
static const Action no_callbacks = 0;

const struct {
  const void *start, *end, *index, *callbacks;
  unsigned zero_fill, characteristics;
} _tls_used = {&_tls_start, &_tls_end, &_tls_index, &no_callbacks, 0, 0};

// Compiled code tests the guard before it uses a thread-local object, so nothing need run when a thread starts.
_Thread_local _Bool __tls_guard;

void __dyn_tls_on_demand_init(void) {
  __tls_guard = 1;
  _initterm(&first_thread_constructor, &last_thread_constructor);
}

void __dyn_tls_init(void) {}

Word __security_cookie;

// The codes of __fastfail are winnt.h's: 8 for a range, and 2 below for a cookie.
void __report_rangecheckfailure(void) { __fastfail(8); }

// ExceptionContinueSearch. A frame's cookie is checked when it returns, and not while an exception passes.
int __GSHandlerCheck(void) { return 1; }

// Their callers save no registers, so these cannot be C.
__asm__(
    ".text\n"
    ".globl __security_check_cookie\n"
    "__security_check_cookie:\n"
    "  cmp __security_cookie(%rip), %rcx\n"
    "  jne 1f\n"
    "  ret\n"
    "1:mov $2, %ecx\n"
    "  int $0x29\n"

    // The stack grows only by its guard page, so each page of a frame of rax bytes is touched in turn. Only r10 and r11 may change.
    ".globl __chkstk\n"
    "__chkstk:\n"
    "  lea 8(%rsp), %r10\n"
    "  mov %rax, %r11\n"
    "1:cmp $4096, %r11\n"
    "  jb 2f\n"
    "  sub $4096, %r10\n"
    "  test %al, (%r10)\n"
    "  sub $4096, %r11\n"
    "  jmp 1b\n"
    "2:sub %r11, %r10\n"
    "  test %al, (%r10)\n"
    "  ret\n"

    ".globl call_unguarded\n"
    "call_unguarded:\n"
    "  jmp *%rax\n");

void call_unguarded(void);
const Action __guard_dispatch_icall_fptr = call_unguarded;

int _fltused;

// SSE2, which every x64 processor has. Loops that Visual C++ vectorized choose by it.
int __isa_available = 1;

// C++'s nothrow new and new[], sized delete, delete[] and std::nothrow.
void *new_object(Word bytes) __asm__("??2@YAPEAX_KAEBUnothrow_t@std@@@Z");
void *new_array(Word bytes) __asm__("??_U@YAPEAX_KAEBUnothrow_t@std@@@Z");
void delete_object(void *block) __asm__("??3@YAXPEAX_K@Z");
void delete_array(void *block) __asm__("??_V@YAXPEAX@Z");
const char nothrow __asm__("?nothrow@std@@3Unothrow_t@1@B") = 0;

void *new_object(Word bytes) { return malloc(bytes); }
void *new_array(Word bytes) { return malloc(bytes); }
void delete_object(void *block) { free(block); }
void delete_array(void *block) { free(block); }

static void start(void) {
  __security_cookie = (__builtin_ia32_rdtsc() << 16 ^ (Word)__builtin_frame_address(0) ^ (Word)&__security_cookie) >> 16;
  _initterm(&first_constructor, &last_constructor);
}

#ifdef LIBRARY
int _initialize_onexit_table(void *table);
int _register_onexit_function(void *table, Action action);
int _execute_onexit_table(void *table);
int DllMain(void *module, unsigned reason, void *reserved);

static void *exit_actions[3];

int atexit(Action action) { return _register_onexit_function(exit_actions, action); }

int _DllMainCRTStartup(void *module, unsigned reason, void *reserved) {
  enum { PROCESS_DETACH, PROCESS_ATTACH };
  if (reason == PROCESS_ATTACH) {
    _initialize_onexit_table(exit_actions);
    start();
  }

  int result = DllMain(module, reason, reserved);
  if (reason == PROCESS_DETACH) _execute_onexit_table(exit_actions);
  return result;
}
#else
void _set_app_type(int type);
int _configure_wide_argv(int mode);
int _initialize_wide_environment(void);
int *__p___argc(void);
unsigned short ***__p___wargv(void);
int _crt_atexit(Action action);
void exit(int code);
int wmain(int count, unsigned short **arguments);

int atexit(Action action) { return _crt_atexit(action); }

void wmainCRTStartup(void) {
  enum { WINDOWED = 2, WILDCARDS_UNEXPANDED = 1 };
  _set_app_type(WINDOWED);
  _configure_wide_argv(WILDCARDS_UNEXPANDED);
  _initialize_wide_environment();
  start();
  exit(wmain(*__p___argc(), *__p___wargv()));
}
#endif
