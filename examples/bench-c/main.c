/* A POSIX stand-in for a board. Its toy plant is a pump that fills a vessel, and a valve that drains it. */
#define _POSIX_C_SOURCE 200809L

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "tiptoe.h"

#define TRIP_BAR 11.0f
#define LAG_MS 150.0f

static int from_host = STDIN_FILENO, to_host = STDOUT_FILENO;
static volatile sig_atomic_t stopping, reset_pressed;
static float pump, valve, pressure;

static uint32_t millis(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint32_t)now.tv_sec * 1000u + (uint32_t)(now.tv_nsec / 1000000);
}

static float settled_pressure(void) { return 1 + 0.12f * pump * (1 - 0.007f * valve); }

static void run_plant(uint32_t ms) {
  /* An implicit step, which is stable however long the process was held up. */
  pressure += (settled_pressure() - pressure) * (float)ms / (LAG_MS + (float)ms);
}

static void send_bytes(const char *bytes, size_t count) {
  /* Waiting for a host that has stopped reading would stall the watchdog. */
  struct pollfd link = {to_host, POLLOUT, 0};
  if (poll(&link, 1, 0) > 0 && write(to_host, bytes, count) < 0 && errno != EAGAIN) stopping = 1;
}

static void apply(const float *inputs) {
  pump = inputs[0];
  valve = inputs[1];
}

static void measure(float *inputs, float *outputs) {
  inputs[0] = pump;
  inputs[1] = valve;
  outputs[0] = pressure + 0.05f * ((float)rand() / (float)RAND_MAX - 0.5f);
}

static void go_safe(const float *safe_point) {
  static const float idle[] = {20, 60};
  /* The host's safe point is not trusted once the vessel is over its limit. */
  apply(safe_point && pressure <= TRIP_BAR ? safe_point : idle);
}

/* Written this way round so that a sensor which gives NaN trips too. */
static const char *fault(void) { return pressure <= TRIP_BAR ? NULL : "pressure above 11 bar"; }

static const tiptoe_input inputs[] = {{"pump", 0, 100}, {"valve", 0, 100}};
static const char *const outputs[] = {"pressure"};
static const tiptoe_board board = {inputs, 2, outputs, 1, millis, send_bytes, apply, measure, go_safe, fault};

static bool open_port(const char *path) {
  struct termios mode;
  int port = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK);
  if (port < 0 || tcgetattr(port, &mode) != 0) return false;
  mode.c_iflag = mode.c_oflag = mode.c_lflag = 0;
  mode.c_cflag = CS8 | CREAD | CLOCAL;
  mode.c_cc[VMIN] = 1;
  mode.c_cc[VTIME] = 0;
  from_host = to_host = port;
  return cfsetispeed(&mode, B115200) == 0 && cfsetospeed(&mode, B115200) == 0 &&
         tcsetattr(port, TCSANOW, &mode) == 0;
}

static void on_signal(int number) {
  if (number == SIGUSR1) reset_pressed = 1;
  else stopping = 1;
}

int main(int argc, char **argv) {
  static tiptoe_bench bench;
  struct sigaction action;
  uint32_t then = millis();

  if (argc > 2) {
    fprintf(stderr, "Usage: %s [SERIAL_PORT]\n", argv[0]);
    return 2;
  }
  if (argc == 2 && !open_port(argv[1])) {
    perror(argv[1]);
    return 1;
  }
  if (!tiptoe_init(&bench, &board)) {
    fputs("The channels do not fit the buffers in tiptoe.h.\n", stderr);
    return 1;
  }
  pressure = settled_pressure();

  memset(&action, 0, sizeof action);
  sigemptyset(&action.sa_mask);
  action.sa_handler = on_signal;
  sigaction(SIGINT, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
  sigaction(SIGHUP, &action, NULL);
  sigaction(SIGPIPE, &action, NULL);
  sigaction(SIGUSR1, &action, NULL);
  fprintf(stderr, "Listening on %s\n", argc == 2 ? argv[1] : "standard input");

  while (!stopping) {
    struct pollfd link = {from_host, POLLIN, 0};
    bool readable = poll(&link, 1, 5) > 0;
    uint32_t now = millis();
    run_plant(now - then);
    then = now;
    if (reset_pressed) {
      reset_pressed = 0;
      tiptoe_clear_trip(&bench);
    }
    tiptoe_poll(&bench);
    if (readable) {
      uint8_t bytes[256];
      ssize_t count = read(from_host, bytes, sizeof bytes);
      if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR)) break;
      for (ssize_t i = 0; i < count; i++) tiptoe_feed(&bench, bytes[i]);
    }
  }
  tiptoe_disarm(&bench);
  return 0;
}
