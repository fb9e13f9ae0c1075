/*
 * A VISA library just large enough to test the binding. It has the real functions' signatures and status codes, and
 * passes each call on to a simulator on loopback as the VXI-11 call of the same meaning.
 * USB0::vendor::product::PORT::INSTR and GPIB0::PORT::INSTR both name that simulator's port.
 */
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define BUFFER_FULL 0x3FFF0006
#define INVALID_OBJECT ((int32_t)0xBFFF000E)
#define NOT_FOUND ((int32_t)0xBFFF0011)
#define TIMEOUT ((int32_t)0xBFFF0015)
#define UNSUPPORTED_ATTRIBUTE ((int32_t)0xBFFF001D)
#define NO_LISTENERS ((int32_t)0xBFFF005F)
#define CONNECTION_LOST ((int32_t)0xBFFF00A6)

enum { MANAGER = 0x10000, FIND_LIST = 0x10001, SESSIONS = 1024, PIECE = 1000, WORDS = 512 };

/* A session's handle is its socket. */
static struct { int open, stopAtLineFeed; uint32_t link, timeoutMs; } sessions[SESSIONS];

/* Leaves the results that follow the error code in `results`. */
static int32_t call(uint32_t vi, uint32_t procedure, const uint32_t *numbers, int count, const void *data, uint32_t size,
                    uint32_t *results) {
  if (vi >= SESSIONS || !sessions[vi].open) return INVALID_OBJECT;
  uint32_t words[WORDS] = {0, 1, 0, 2, 0x0607AF, 1, procedure};
  int length = 11;
  for (int index = 0; index < count; index++) words[length++] = numbers[index];
  if (data) words[length++] = size;
  for (int index = 0; index < length; index++) words[index] = htonl(words[index]);
  if (data) memcpy(words + length, data, size), length += (size + 3) / 4;
  words[0] = htonl(0x80000000u + 4 * (length - 1));
  if (send(vi, words, 4 * length, MSG_NOSIGNAL) != 4 * length) return CONNECTION_LOST;
  do {
    for (uint32_t mark = 0, filled = 0; !(mark >> 31);) {
      if (recv(vi, &mark, 4, MSG_WAITALL) != 4) return CONNECTION_LOST;
      mark = ntohl(mark);
      ssize_t bytes = mark & 0x7FFFFFFF;
      if (filled + bytes > sizeof words || recv(vi, (char *)words + filled, bytes, MSG_WAITALL) != bytes)
        return CONNECTION_LOST;
      filled += bytes;
    }
  } while (ntohl(words[0]) != 1);
  if (results) memcpy(results, words + 7, sizeof words - 28);
  return ntohl(words[6]) == 0 ? 0 : ntohl(words[6]) == 15 ? TIMEOUT : CONNECTION_LOST;
}

static int32_t control(uint32_t vi, uint32_t procedure) {
  return call(vi, procedure, (uint32_t[]){sessions[vi % SESSIONS].link, 0, 0, 1000}, 4, NULL, 0, NULL);
}

int32_t viOpenDefaultRM(uint32_t *manager) { return *manager = MANAGER, 0; }

int32_t viClose(uint32_t vi) {
  if (vi >= SESSIONS) return 0;
  sessions[vi].open = 0;
  return close(vi);
}

int32_t viOpen(uint32_t manager, const char *name, uint32_t mode, uint32_t lockMs, uint32_t *session) {
  unsigned port;
  if (manager != MANAGER || mode || lockMs) return INVALID_OBJECT;
  if (sscanf(name, "USB0::%*x::%*x::%u", &port) != 1 && sscanf(name, "GPIB0::%u", &port) != 1) return NOT_FOUND;
  if (port < 1024) return NO_LISTENERS;
  int vi = socket(AF_INET, SOCK_STREAM, 0);
  struct sockaddr_in to = {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  if (vi >= SESSIONS || connect(vi, (struct sockaddr *)&to, sizeof to)) return close(vi), NOT_FOUND;
  setsockopt(vi, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
  sessions[vi].open = sessions[vi].stopAtLineFeed = 1;
  sessions[vi].timeoutMs = 2000;
  uint32_t results[WORDS];
  if (call(vi, 10, (uint32_t[]){0, 0, 0}, 3, "inst0", 5, results)) return viClose(vi), NOT_FOUND;
  sessions[vi].link = ntohl(results[0]);
  return *session = vi, 0;
}

int32_t viSetAttribute(uint32_t vi, uint32_t attribute, uintptr_t value) {
  if (vi >= SESSIONS) return INVALID_OBJECT;
  if (attribute == 0x3FFF001A) sessions[vi].timeoutMs = value;
  else if (attribute == 0x3FFF0038) sessions[vi].stopAtLineFeed = value;
  else if (attribute != 0x3FFF0016) return UNSUPPORTED_ATTRIBUTE;
  return 0;
}

int32_t viWrite(uint32_t vi, const char *bytes, uint32_t count, uint32_t *written) {
  if (vi >= SESSIONS || count > PIECE) return INVALID_OBJECT;
  *written = count;
  return call(vi, 11, (uint32_t[]){sessions[vi].link, sessions[vi].timeoutMs, 0, 8}, 4, bytes, count, NULL);
}

/* Gives a long reply in pieces, so that the caller has to read again. */
int32_t viRead(uint32_t vi, char *bytes, uint32_t count, uint32_t *read) {
  if (vi >= SESSIONS) return INVALID_OBJECT;
  uint32_t results[WORDS], wanted = count < PIECE ? count : PIECE, flags = sessions[vi].stopAtLineFeed ? 128 : 0;
  uint32_t numbers[] = {sessions[vi].link, wanted, sessions[vi].timeoutMs, 0, flags, '\n'};
  int32_t status = call(vi, 12, numbers, 6, NULL, 0, results);
  if (status) return *read = 0, status;
  memcpy(bytes, results + 2, *read = ntohl(results[1]));
  return ntohl(results[0]) & 6 ? 0 : BUFFER_FULL;
}

int32_t viClear(uint32_t vi) { return control(vi, 15); }

int32_t viGpibControlREN(uint32_t vi, uint16_t mode) { return control(vi, mode == 6 ? 17 : 16); }

int32_t viFindRsrc(uint32_t manager, const char *pattern, uint32_t *list, uint32_t *count, char *name) {
  if (manager != MANAGER || strncmp(pattern, "USB", 3)) return NOT_FOUND;
  strcpy(name, "USB0::0x0957::0x0D09::FIRST::INSTR");
  return *list = FIND_LIST, *count = 2, 0;
}

int32_t viFindNext(uint32_t list, char *name) {
  strcpy(name, "USB0::0x0AAD::0x01BE::SECOND::INSTR");
  return list == FIND_LIST ? 0 : INVALID_OBJECT;
}

int32_t viStatusDesc(uint32_t vi, int32_t status, char *text) {
  (void)vi;
  strcpy(text, status == NO_LISTENERS ? "No listeners on the bus." : "Unknown status.");
  return 0;
}
