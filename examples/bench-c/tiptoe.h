/* The bench's side of Tiptoe's line protocol. Call everything from one loop, never from an interrupt. */
#ifndef TIPTOE_H
#define TIPTOE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* For inputs and for outputs. Lower it here to save RAM: every file must see the same value. */
#define TIPTOE_MAX_CHANNELS 8
/* A number takes up to 26 bytes from the host, and up to 15 from us. */
#define TIPTOE_LINE_SIZE (48 + 30 * TIPTOE_MAX_CHANNELS)

typedef struct {
  const char *name;
  float min, max;
} tiptoe_input;

/* No hook may block for long: the watchdog and the limits are checked only between them. */
typedef struct {
  const tiptoe_input *inputs;
  size_t input_count;
  const char *const *outputs;
  size_t output_count;

  /* Free-running, and allowed to wrap at 2^32. */
  uint32_t (*millis)(void);
  /* If the link is full, drop the bytes: the host asks again. */
  void (*send)(const char *bytes, size_t count);
  /* The values are finite and in range. */
  void (*apply)(const float *inputs);
  /* The inputs really in effect. An output that is left alone is reported as not measured. */
  void (*measure)(float *inputs, float *outputs);
  /* `safe_point` is the host's, or NULL if there has been no ARM yet. */
  void (*go_safe)(const float *safe_point);
  /* NULL while the rig is within its own limits; otherwise a string constant that says what is wrong. */
  const char *(*fault)(void);
} tiptoe_board;

/* The fields are private, and declared here so that the struct can be allocated statically. */
typedef struct {
  const tiptoe_board *board;
  const char *trip;
  bool armed, timed_out, has_safe_point, line_spoilt;
  uint32_t watchdog_ms, fed_at;
  float safe_point[TIPTOE_MAX_CHANNELS];
  size_t line_length, reply_length;
  char line[TIPTOE_LINE_SIZE], last_request[TIPTOE_LINE_SIZE], reply[TIPTOE_LINE_SIZE];
} tiptoe_bench;

/* Makes the rig safe. False if the channels or their names do not fit the buffers: do not go on then. */
bool tiptoe_init(tiptoe_bench *bench, const tiptoe_board *board);
/* Takes one byte from the host, and answers if it completes a request. */
void tiptoe_feed(tiptoe_bench *bench, uint8_t byte);
/* Checks the watchdog and the limits. Call it on every pass of the loop, whether or not bytes came. */
void tiptoe_poll(tiptoe_bench *bench);
/* Makes the rig safe and disarms, as SAFE does. */
void tiptoe_disarm(tiptoe_bench *bench);
/* For a reset button: no request clears a trip. It latches again at once if the fault is still there. */
void tiptoe_clear_trip(tiptoe_bench *bench);

#ifdef __cplusplus
}
#endif

#endif
