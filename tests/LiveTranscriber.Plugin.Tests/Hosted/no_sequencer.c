// Preloaded into Qtractor, this stands in for the kernel's sequencer, which containers lack. It has no other clients, and
// prints each note that is sent to it as: note, pitch, velocity.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <sound/asound.h>
#include <sound/asequencer.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define NEXT(name) ((__typeof__(name) *)dlsym(RTLD_NEXT, #name))

static char is_sequencer[1 << 16];
static int clients = 128, ports, output;

// Qtractor takes standard output over, for its own panel.
__attribute__((constructor)) static void keep_output(void) { output = fcntl(1, F_DUPFD_CLOEXEC, 3); }

int open(const char *path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  int mode = va_arg(rest, int), ends[2];
  va_end(rest);
  if (strcmp(path, "/dev/snd/seq") != 0) return NEXT(open)(path, flags, mode);
  // A pipe that nobody writes to never has an event.
  if (pipe2(ends, O_CLOEXEC | O_NONBLOCK) != 0) return -1;
  is_sequencer[ends[0]] = 1;
  return ends[0];
}

// A fortified libasound calls this.
int __open_2(const char *path, int flags) { return open(path, flags, 0); }

int close(int file) {
  if (file >= 0 && file < (int)sizeof is_sequencer) is_sequencer[file] = 0;
  return NEXT(close)(file);
}

static int is_ours(int file) { return file >= 0 && file < (int)sizeof is_sequencer && is_sequencer[file]; }

int ioctl(int file, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  void *data = va_arg(rest, void *);
  va_end(rest);
  if (!is_ours(file)) return NEXT(ioctl)(file, request, data);
  switch ((unsigned)request) {
    case SNDRV_SEQ_IOCTL_PVERSION: *(int *)data = SNDRV_SEQ_VERSION; break;
    case SNDRV_SEQ_IOCTL_CLIENT_ID: *(int *)data = clients++; break;
    case SNDRV_SEQ_IOCTL_CREATE_PORT: ((struct snd_seq_port_info *)data)->addr.port = ports++; break;
    case SNDRV_SEQ_IOCTL_QUERY_NEXT_CLIENT:
    case SNDRV_SEQ_IOCTL_QUERY_NEXT_PORT:
    case SNDRV_SEQ_IOCTL_QUERY_SUBS: return errno = ENOENT, -1;
  }
  return 0;
}

ssize_t write(int file, const void *bytes, size_t count) {
  if (!is_ours(file)) return NEXT(write)(file, bytes, count);
  for (const struct snd_seq_event *event = bytes; (const char *)(event + 1) <= (const char *)bytes + count; event++) {
    if (event->type == SNDRV_SEQ_EVENT_NOTEON || event->type == SNDRV_SEQ_EVENT_NOTEOFF)
      dprintf(output, "note %d %d\n", event->data.note.note, event->type == SNDRV_SEQ_EVENT_NOTEON ? event->data.note.velocity : 0);
  }
  return count;
}
