/* Numbers are read and written here because small C libraries leave %f out of printf, and some use the
 * heap in strtod. They are floats, so a board whose double has 32 bits behaves like any other.
 * Do not compile with -ffast-math, which removes the checks for values that are not finite. */
#include "tiptoe.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define CRC_LENGTH 5 /* "*FFFF" */
#define BODY_ROOM (TIPTOE_LINE_SIZE - CRC_LENGTH - 1)
/* Half the counter's range, which leaves the other half for a poll to notice that time is up. */
#define LONGEST_WATCHDOG_MS UINT32_C(0x7FFFFFFF)

static void write_crc(const char *bytes, size_t count, char *text) {
  uint16_t crc = 0xFFFF;
  while (count--) {
    /* Unsigned throughout, since int may have 16 bits. */
    crc = (uint16_t)(crc ^ ((unsigned)(uint8_t)*bytes++ << 8));
    for (int bit = 0; bit < 8; bit++) crc = (uint16_t)(((unsigned)crc << 1) ^ (crc & 0x8000u ? 0x1021u : 0u));
  }
  *text++ = '*';
  for (int shift = 12; shift >= 0; shift -= 4) *text++ = "0123456789ABCDEF"[(crc >> shift) & 15];
}

/* 1e10 is the largest power of ten that a float holds exactly, so everyday values are rounded just once. */
static float times_ten_to(float value, int exponent) {
  float power = 1;
  for (; exponent > 10; exponent -= 10) value *= 1e10f;
  for (; exponent < -10; exponent += 10) value /= 1e10f;
  for (int i = exponent < 0 ? -exponent : exponent; i > 0; i--) power *= 10;
  return exponent < 0 ? value / power : value * power;
}

static float magnitude(float value) { return value < 0 ? -value : value; }
static bool is_finite(float value) { return magnitude(value) <= FLT_MAX; }
static bool is_digit(char c) { return c >= '0' && c <= '9'; }
static bool ends_word(char c) { return c == ' ' || c == '\0'; }

static const char *skip_spaces(const char *text) {
  while (*text == ' ') text++;
  return text;
}

/* Each take_ function moves `*text` past one word if it succeeds. */
static bool take_word(const char **text, const char *word) {
  const char *at = skip_spaces(*text);
  size_t length = strlen(word);
  if (strncmp(at, word, length) != 0 || !ends_word(at[length])) return false;
  *text = at + length;
  return true;
}

static bool take_whole(const char **text, uint32_t most, uint32_t *value) {
  const char *at = skip_spaces(*text);
  if (!is_digit(*at)) return false;
  for (*value = 0; is_digit(*at); at++) {
    uint32_t digit = (uint32_t)(*at - '0');
    if (*value > (most - digit) / 10) return false;
    *value = *value * 10 + digit;
  }
  *text = at;
  return ends_word(*at);
}

static bool take_number(const char **text, float *value) {
  const char *at = skip_spaces(*text);
  bool negative = *at == '-', seen_digit = false, seen_point = false;
  uint32_t digits = 0;
  int exponent = 0;
  if (*at == '-' || *at == '+') at++;
  for (; is_digit(*at) || (*at == '.' && !seen_point); at++) {
    if (*at == '.') {
      seen_point = true;
      continue;
    }
    seen_digit = true;
    if (seen_point) exponent--;
    /* Digits after the ninth are beyond a float: only their places count. */
    if (digits < UINT32_C(100000000)) digits = digits * 10 + (uint32_t)(*at - '0');
    else exponent++;
  }
  if (*at == 'e' || *at == 'E') {
    int sign = *++at == '-' ? -1 : 1, written = 0;
    if (*at == '-' || *at == '+') at++;
    if (!is_digit(*at)) return false;
    for (; is_digit(*at); at++)
      if (written < 1000) written = written * 10 + (*at - '0');
    exponent += sign * written;
  }
  *value = times_ten_to(negative ? -(float)digits : (float)digits, exponent);
  *text = at;
  return seen_digit && ends_word(*at) && is_finite(*value);
}

/* Cuts off what does not fit, and masks what could break the line. */
static void put_char(tiptoe_bench *bench, char c) {
  if (bench->reply_length < BODY_ROOM) bench->reply[bench->reply_length++] = c >= ' ' && c <= '~' ? c : '?';
}

static void put(tiptoe_bench *bench, const char *text) {
  while (*text) put_char(bench, *text++);
}

static void put_whole(tiptoe_bench *bench, uint32_t value) {
  uint32_t place = 1;
  while (value / place >= 10) place *= 10;
  for (; place > 0; place /= 10) put_char(bench, (char)('0' + value / place % 10));
}

/* Seven significant digits, as in -3.15e1. */
static void put_number(tiptoe_bench *bench, float value) {
  int exponent = 0;
  uint32_t digits, place = 1;
  if (!is_finite(value) || value == 0) {
    put(bench, value == 0 ? "0" : "nan");
    return;
  }
  if (value < 0) put_char(bench, '-');
  value = magnitude(value);
  while (times_ten_to(value, -exponent) >= 1e7f) exponent++;
  while (times_ten_to(value, -exponent) < 1e6f) exponent--;
  digits = (uint32_t)(times_ten_to(value, -exponent) + 0.5f);
  for (; digits / place >= 10; place *= 10) exponent++;
  put_whole(bench, digits / place);
  if (digits % place) put_char(bench, '.');
  while ((digits %= place) > 0) {
    place /= 10;
    put_whole(bench, digits / place);
  }
  if (exponent == 0) return;
  put(bench, exponent < 0 ? "e-" : "e");
  put_whole(bench, (uint32_t)(exponent < 0 ? -exponent : exponent));
}

static bool refuse(tiptoe_bench *bench, const char *subject, const char *complaint) {
  put(bench, "ERR ");
  put(bench, subject);
  put(bench, complaint);
  return false;
}

/* Writes the ERR itself if it fails. */
static bool take_inputs(tiptoe_bench *bench, const char *text, float *values) {
  for (size_t i = 0; i < bench->board->input_count; i++) {
    const tiptoe_input *input = &bench->board->inputs[i];
    float value, nearest;
    if (!take_number(&text, &value)) return refuse(bench, input->name, " needs a finite number");
    nearest = value < input->min ? input->min : value > input->max ? input->max : value;
    /* A demand right at a limit can land just past it when it is rounded to a float. */
    if (magnitude(value - nearest) > 4 * FLT_EPSILON * magnitude(nearest))
      return refuse(bench, input->name, " is out of range");
    values[i] = nearest;
  }
  return *skip_spaces(text) == '\0' || refuse(bench, "too many values", "");
}

static void answer_hello(tiptoe_bench *bench) {
  const tiptoe_board *board = bench->board;
  put(bench, "BENCH 1 clock=real");
  for (size_t i = 0; i < board->input_count; i++) {
    put(bench, i ? "," : " in=");
    put(bench, board->inputs[i].name);
  }
  for (size_t i = 0; i < board->output_count; i++) {
    put(bench, i ? "," : " out=");
    put(bench, board->outputs[i]);
  }
}

static void answer_arm(tiptoe_bench *bench, const char *text) {
  float values[TIPTOE_MAX_CHANNELS];
  uint32_t ms;
  if (!take_whole(&text, LONGEST_WATCHDOG_MS, &ms) || ms == 0) {
    put(bench, "ERR bad watchdog time");
  } else if (take_inputs(bench, text, values)) {
    memcpy(bench->safe_point, values, bench->board->input_count * sizeof *values);
    bench->has_safe_point = bench->armed = true;
    bench->timed_out = false;
    bench->watchdog_ms = ms;
    bench->fed_at = bench->board->millis();
    put(bench, "OK");
  }
}

static void answer_set(tiptoe_bench *bench, const char *text) {
  float values[TIPTOE_MAX_CHANNELS];
  if (!bench->armed) {
    put(bench, bench->timed_out ? "TRIP the watchdog ran out" : "ERR not armed");
  } else if (take_inputs(bench, text, values)) {
    bench->board->apply(values);
    bench->fed_at = bench->board->millis();
    put(bench, "OK");
  }
}

static void answer_get(tiptoe_bench *bench) {
  const tiptoe_board *board = bench->board;
  float values[2 * TIPTOE_MAX_CHANNELS];
  size_t count = board->input_count + board->output_count;
  for (size_t i = 0; i < count; i++) values[i] = NAN;
  board->measure(values, values + board->input_count);
  put(bench, "VAL");
  for (size_t i = 0; i < count; i++) {
    put_char(bench, ' ');
    put_number(bench, values[i]);
  }
}

static void answer(tiptoe_bench *bench, const char *text) {
  /* A SET that comes too late must not revive the watchdog. */
  tiptoe_poll(bench);
  if (take_word(&text, "SAFE")) {
    /* OK even when tripped, since nothing else tells the host that the rig is safe. */
    tiptoe_disarm(bench);
    put(bench, "OK");
  } else if (take_word(&text, "HELLO")) {
    answer_hello(bench);
  } else if (bench->trip) {
    put(bench, "TRIP ");
    put(bench, bench->trip);
  } else if (take_word(&text, "ARM")) {
    answer_arm(bench, text);
  } else if (take_word(&text, "SET")) {
    answer_set(bench, text);
  } else if (take_word(&text, "GET")) {
    answer_get(bench);
  } else {
    put(bench, "ERR unknown request");
  }
}

static void handle_line(tiptoe_bench *bench, size_t length) {
  const char *text = bench->line;
  char crc[CRC_LENGTH];
  uint32_t seq;
  if (length > 0 && text[length - 1] == '\r') length--;
  if (length <= CRC_LENGTH) return;
  length -= CRC_LENGTH;
  write_crc(text, length, crc);
  if (memcmp(crc, text + length, CRC_LENGTH) != 0) return;
  bench->line[length] = '\0';
  if (!take_whole(&text, 65535, &seq)) return;

  /* A repeat means that our reply was lost, so the request has been carried out already. */
  if (strcmp(bench->line, bench->last_request) != 0) {
    memcpy(bench->last_request, bench->line, length + 1);
    bench->reply_length = 0;
    put_whole(bench, seq);
    put_char(bench, ' ');
    answer(bench, text);
    write_crc(bench->reply, bench->reply_length, bench->reply + bench->reply_length);
    bench->reply_length += CRC_LENGTH;
    bench->reply[bench->reply_length++] = '\n';
  }
  bench->board->send(bench->reply, bench->reply_length);
}

bool tiptoe_init(tiptoe_bench *bench, const tiptoe_board *board) {
  memset(bench, 0, sizeof *bench);
  bench->board = board;
  tiptoe_disarm(bench);
  if (board->input_count < 1 || board->input_count > TIPTOE_MAX_CHANNELS) return false;
  if (board->output_count < 1 || board->output_count > TIPTOE_MAX_CHANNELS) return false;
  /* A trial greeting, as one that was cut short would give the host wrong names. */
  put(bench, "65535 ");
  answer_hello(bench);
  return bench->reply_length < BODY_ROOM;
}

void tiptoe_feed(tiptoe_bench *bench, uint8_t byte) {
  if (byte == '\n') {
    if (!bench->line_spoilt) handle_line(bench, bench->line_length);
    bench->line_length = 0;
    bench->line_spoilt = false;
  } else if (byte == '\0' || bench->line_length == TIPTOE_LINE_SIZE) {
    bench->line_spoilt = true;
  } else {
    bench->line[bench->line_length++] = (char)byte;
  }
}

void tiptoe_poll(tiptoe_bench *bench) {
  if (!bench->trip && (bench->trip = bench->board->fault()) != NULL) tiptoe_disarm(bench);
  /* An unsigned difference stays right when the counter wraps; comparing with a deadline would not. */
  if (bench->armed && (uint32_t)(bench->board->millis() - bench->fed_at) >= bench->watchdog_ms) {
    tiptoe_disarm(bench);
    bench->timed_out = true;
  }
}

void tiptoe_disarm(tiptoe_bench *bench) {
  bench->armed = bench->timed_out = false;
  bench->board->go_safe(bench->has_safe_point ? bench->safe_point : NULL);
}

void tiptoe_clear_trip(tiptoe_bench *bench) {
  bench->trip = NULL;
  tiptoe_poll(bench);
}
