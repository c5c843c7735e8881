import Papa from 'papaparse';
import { cString } from './syntax.ts';
import type { Portable } from '../portable.ts';
import { resultColumns } from '../text.ts';

/** The optional program at the end of the C export. */
export function cMain(model: Portable, id: string): string {
  const ID = id.toUpperCase();
  return String.raw`#ifdef ${ID}_MAIN
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Ends the CSV cell at *at in place and takes its quotes off. *at moves on to the next cell, or to NULL. */
static char *${id}_take_cell(char **at) {
  char *cell = *at, *from = cell, *to = cell;
  int quoted = 0;
  for (; *from && (quoted || !strchr(",\r\n", *from)); from++)
    if (*from != '"') *to++ = *from;
    else if (quoted && from[1] == '"') *to++ = *from++;
    else quoted = !quoted;
  *at = *from == ',' ? from + 1 : NULL;
  *to = 0;
  return cell;
}

/* Whether a header's cell is the channel's name, alone or before its unit in brackets. */
static int ${id}_is_header_of(const char *cell, const ${id}_channel *channel) {
  size_t name = strlen(channel->name), unit = strlen(channel->unit);
  /* Tiptoe puts an apostrophe before a name that a spreadsheet would run as a formula. */
  if (*cell == '\'' && strspn(channel->name, "=+-@\t\r")) cell++;
  if (strncmp(cell, channel->name, name)) return 0;
  cell += name;
  return !*cell || (!strncmp(cell, " [", 2) && !strncmp(cell + 2, channel->unit, unit) && !strcmp(cell + 2 + unit, "]"));
}

/* Whether the header names every input. Their columns count from 1. */
static int ${id}_find_columns(char *at, int *columns) {
  int found = 0;
  for (int column = 1; at; column++) {
    const char *cell = ${id}_take_cell(&at);
    for (int i = 0; i < ${ID}_INPUTS; i++)
      if (!columns[i] && ${id}_is_header_of(cell, ${id}_inputs() + i)) {
        columns[i] = column;
        found++;
      }
  }
  return found == ${ID}_INPUTS;
}

/* These two give how many inputs they have read, or -1 if more follows than there should. */
static int ${id}_read_columns(char *at, const int *columns, double *u) {
  int count = 0;
  for (int column = 1; at; column++) {
    char *cell = ${id}_take_cell(&at), *end;
    for (int i = 0; i < ${ID}_INPUTS; i++)
      if (columns[i] == column) {
        u[i] = strtod(cell, &end);
        count += end != cell && isfinite(u[i]) && !end[strspn(end, " \t")];
      }
  }
  return count;
}

static int ${id}_read_in_order(char *at, double *u) {
  for (int count = 0; count < ${ID}_INPUTS; count++) {
    char *end;
    u[count] = strtod(at, &end);
    if (end == at || !isfinite(u[count])) return count;
    at = end + strspn(end, " \t\r\n");
    if (*at == ',') at++;
  }
  return at[strspn(at, " \t\r\n")] ? -1 : ${ID}_INPUTS;
}

/* Under a CSV header that names every input, other columns are passed over. Otherwise a line holds the inputs in the
   order listed above, with commas or blanks between, and one header line may lead. */
int main(void) {
  static char line[1 << 18];
  ${id}_state state;
  double u[${ID}_INPUTS] = {0}, y[${ID}_OUTPUTS];
  int columns[${ID}_INPUTS] = {0}, named = 0;
  long number = 0, rows = 0;
  puts(${cString(Papa.unparse([resultColumns(model)], { escapeFormulae: true }))});
  while (fgets(line, sizeof line, stdin)) {
    char *at = line + (strncmp(line, "\357\273\277", 3) ? 0 : 3);
    int count, safe;
    number++;
    if (!at[strspn(at, " \t\r\n")]) continue;
    count = named ? ${id}_read_columns(at, columns, u) : ${id}_read_in_order(at, u);
    if (count == 0 && number == 1) {
      named = ${id}_find_columns(at, columns);
      continue;
    }
    if (count != ${ID}_INPUTS) {
      fprintf(stderr, "line %ld: expected %d numbers\n", number, ${ID}_INPUTS);
      return 2;
    }
    if (rows++ == 0) ${id}_reset(&state, u);
    safe = ${id}_step(&state, u, y);
    for (int j = 0; j < ${ID}_OUTPUTS; j++) printf("%.17g,", y[j]);
    printf("%d,%d\n", safe, ${id}_known(&state));
  }
  return 0;
}
#endif`;
}
