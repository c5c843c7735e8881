/* From the URI of a folder to the path of a file in it. <ctype.h> is avoided, since it follows the locale. */

static int lower(char sign) { return sign >= 'A' && sign <= 'Z' ? sign - 'A' + 'a' : sign; }

static int is_slash(char sign) {
#ifdef _WIN32
  if (sign == '\\') return 1;
#endif
  return sign == '/';
}

static int starts_with(const char *text, const char *lower_case) {
  while (*lower_case && lower(*text) == *lower_case) text++, lower_case++;
  return !*lower_case;
}

static int starts_with_drive(const char *text) {
#ifdef _WIN32
  return lower(text[0]) >= 'a' && lower(text[0]) <= 'z' && (text[1] == ':' || text[1] == '|');
#else
  (void)text;
  return 0;
#endif
}

static int hex_digit(char sign) {
  if (sign >= '0' && sign <= '9') return sign - '0';
  return lower(sign) >= 'a' && lower(sign) <= 'f' ? lower(sign) - 'a' + 10 : -1;
}

/* The byte that the escape at `text` stands for, or 0 if there is none. */
static int escape_at(const char *text) {
  if (text[0] != '%' || hex_digit(text[1]) < 0 || hex_digit(text[2]) < 0) return 0;
  return 16 * hex_digit(text[1]) + hex_digit(text[2]);
}

/*
 * Writes to `path`, which has room for `uri`, a slash and `name`. Returns 0 unless the URI names an absolute
 * path, with the scheme file or with none. A server's share comes out as //server/share.
 */
static int path_in(char *path, const char *uri, const char *name, int decoding) {
  char *to = path, *from = path;
  size_t slashes = 0;
  if (starts_with(uri, "file:")) uri += strlen("file:");
  if (starts_with(uri, "//localhost/")) uri += strlen("//localhost");
  while (*uri) {
    const int byte = decoding ? escape_at(uri) : 0;
    *to++ = byte ? (char)byte : *uri;
    uri += byte ? 3 : 1;
  }
  *to = 0;
  while (is_slash(path[slashes])) slashes++;
  if (starts_with_drive(path + slashes)) {
    from += slashes;
    from[1] = ':';
  } else if (slashes == 0) {
    return 0;
  } else {
    /* One slash, or three, lead to a local path. Two lead to a server, as do four or five. */
    from += slashes - (slashes == 1 || slashes == 3 ? 1 : 2);
  }
  if (!is_slash(to[-1])) *to++ = '/';
  strcpy(to, name);
  memmove(path, from, strlen(from) + 1);
  return 1;
}
