// Plays a Wireless Extensions driver on the loopback interface, to whatever program preloads it.
// It knows nothing of the requests: it answers from a table, which driver.ts writes.
//
//   LEGACY_RULES   the table, a rule to a line
//   LEGACY_LOG     gets each request whose rule asks for that
//   LEGACY_EVENTS  netlink messages in hex, one to a line, for whoever subscribes to link changes
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/if_arp.h>
#include <linux/rtnetlink.h>
#include <linux/wireless.h>

#define NEXT(name) ((__typeof__(name)*)dlsym(RTLD_NEXT, #name))
#define MAX_RULES 128

struct rule {
  unsigned code;
  unsigned has_pointer;
  unsigned mask, flags;  // It applies if the request's flags, under the mask, are these.
  int uses;              // How often it still applies; -1 is always.
  int error;
  unsigned needed;       // A request with a shorter length gets E2BIG.
  int logged_item_size;  // -1 keeps the request out of the log.
  unsigned offset;       // Where in the union `inside` goes.
  char *inside, *data;   // Hex; `data` goes where the request points.
};

static struct rule rules[MAX_RULES];
static int rule_count;
static int event_fd = -1;

__attribute__((constructor)) static void read_rules(void) {
  FILE* file = fopen(getenv("LEGACY_RULES"), "r");
  for (struct rule* r = rules; file && rule_count < MAX_RULES; r++, rule_count++) {
    if (fscanf(file, "%u %u %u %u %d %d %u %d %u %ms %ms", &r->code, &r->has_pointer, &r->mask, &r->flags, &r->uses,
               &r->error, &r->needed, &r->logged_item_size, &r->offset, &r->inside, &r->data) != 11)
      break;
  }
  if (file) fclose(file);
}

static size_t unhex(const char* hex, void* bytes) {
  size_t count = 0;
  for (char pair[3] = ""; hex[2 * count] && hex[2 * count + 1]; count++)
    ((char*)bytes)[count] = strtol(memcpy(pair, hex + 2 * count, 2), NULL, 16);
  return count;
}

static void log_bytes(FILE* log, const void* bytes, size_t count) {
  fputc(' ', log);
  for (size_t i = 0; i < count; i++) fprintf(log, "%02x", ((const unsigned char*)bytes)[i]);
}

static void log_request(const struct rule* rule, const union iwreq_data* u) {
  FILE* log = fopen(getenv("LEGACY_LOG"), "a");
  fprintf(log, "%x", rule->code);
  if (rule->has_pointer) {
    fprintf(log, " length=%u flags=%x", u->data.length, u->data.flags);
    log_bytes(log, u->data.pointer, u->data.pointer ? u->data.length * rule->logged_item_size : 0);
  } else {
    log_bytes(log, u, rule->logged_item_size);
  }
  fputc('\n', log);
  fclose(log);
}

static int answer(unsigned code, union iwreq_data* u) {
  for (struct rule* rule = rules; rule < rules + rule_count; rule++) {
    const unsigned flags = rule->has_pointer ? u->data.flags : u->param.flags;
    if (rule->code != code || rule->uses == 0 || (flags & rule->mask) != rule->flags) continue;
    if (rule->uses > 0) rule->uses--;
    if (rule->logged_item_size >= 0) log_request(rule, u);
    if (rule->error) return rule->error;
    if (rule->has_pointer && u->data.length < rule->needed) return E2BIG;
    if (rule->has_pointer && u->data.pointer) unhex(rule->data, u->data.pointer);
    unhex(rule->inside, (char*)u + rule->offset);
    return 0;
  }
  return EOPNOTSUPP;
}

int ioctl(int fd, unsigned long code, ...) {
  va_list arguments;
  va_start(arguments, code);
  void* argument = va_arg(arguments, void*);
  va_end(arguments);

  if (code >= SIOCIWFIRST && code <= SIOCIWLAST && strcmp(argument, "lo") == 0) {
    const int error = answer(code, &((struct iwreq*)argument)->u);
    errno = error;
    return error ? -1 : 0;
  }
  if (code == SIOCGARP && strcmp(((struct arpreq*)argument)->arp_dev, "lo") == 0) {
    // The one neighbour is 127.0.0.2.
    struct arpreq* request = argument;
    request->arp_flags = ATF_COM;
    request->arp_ha.sa_family = ARPHRD_ETHER;
    unhex("020000000a02", request->arp_ha.sa_data);
    errno = ENXIO;
    return request->arp_pa.sa_data[5] == 2 ? 0 : -1;
  }
  const int result = NEXT(ioctl)(fd, code, argument);
  if (code == SIOCGIFHWADDR && strcmp(argument, "lo") == 0)
    ((struct ifreq*)argument)->ifr_hwaddr.sa_family = ARPHRD_ETHER;
  return result;
}

// The originals read the kernel's version here, and the statistics of a driver that has no tables.
FILE* fopen(const char* path, const char* mode) {
  static char table[] =
      "Inter-| sta-|   Quality        |   Discarded packets               | Missed | WE\n"
      " face | tus | link level noise |  nwid  crypt   frag  retry   misc | beacon | 22\n"
      "    lo: 0000   60.   70.   10        1      2      3      4      5        6\n";
  if (path && strcmp(path, "/proc/net/wireless") == 0) return fmemopen(table, sizeof table - 1, "r");
  return NEXT(fopen)(path, mode);
}

// Puts a local socket that holds the events in place of the netlink one. Nothing reaches the kernel.
static int play_events(int fd) {
  static char message[1 << 16];
  int pair[2];
  if (socketpair(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK, 0, pair) < 0) return -1;
  FILE* file = fopen(getenv("LEGACY_EVENTS"), "r");
  for (char* line; fscanf(file, "%ms", &line) == 1; free(line)) send(pair[1], message, unhex(line, message), 0);
  fclose(file);
  event_fd = dup2(pair[0], fd);
  return close(pair[0]);
}

int bind(int fd, __CONST_SOCKADDR_ARG address, socklen_t length) {
  const struct sockaddr_nl* netlink = (const void*)address.__sockaddr__;
  if (getenv("LEGACY_EVENTS") && netlink->nl_family == AF_NETLINK && netlink->nl_groups == RTMGRP_LINK)
    return play_events(fd);
  return NEXT(bind)(fd, address, length);
}

int setsockopt(int fd, int level, int name, const void* value, socklen_t length) {
  if (getenv("LEGACY_EVENTS") && level == SOL_NETLINK && name == NETLINK_ADD_MEMBERSHIP &&
      *(const int*)value == RTNLGRP_LINK)
    return play_events(fd);
  return NEXT(setsockopt)(fd, level, name, value, length);
}

int getsockname(int fd, __SOCKADDR_ARG address, socklen_t* length) {
  if (fd != event_fd) return NEXT(getsockname)(fd, address, length);
  *(struct sockaddr_nl*)address.__sockaddr__ = (struct sockaddr_nl){.nl_family = AF_NETLINK};
  *length = sizeof(struct sockaddr_nl);
  return 0;
}
