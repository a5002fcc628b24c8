// Preloaded into a host. When the file "ask" appears, it prints how often the plugin's runtime has collected.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

static void *watch(void *unused) {
  for (;; usleep(100000)) {
    void *plugin = access(ASK, F_OK) == 0 ? dlopen(PLUGIN, RTLD_NOW | RTLD_NOLOAD) : NULL;
    if (!plugin) continue;
    int64_t bytes;
    int collections;
    ((void (*)(int64_t *, int *))dlsym(plugin, "live_transcriber_heap"))(&bytes, &collections);
    unlink(ASK);
    dprintf(1, "heap %ld %d\n", (long)bytes, collections);
  }
}

__attribute__((constructor)) static void start(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, watch, NULL);
}
