/* Opens a file to read its bytes, by a path in UTF-8. */
#include <stdio.h>

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <wchar.h>
#include <windows.h>

/* Only the form that starts with \\?\ may be longer than MAX_PATH, and it must be a full path with backslashes. */
static FILE *open_long(const wchar_t *path) {
  const DWORD lead = 8, size = GetFullPathNameW(path, 0, NULL, NULL);
  wchar_t *room = size ? calloc(lead + size, sizeof *room) : NULL;
  FILE *file = NULL;
  if (room && GetFullPathNameW(path, size, room + lead, NULL)) {
    const int shared = room[lead] == L'\\';
    const wchar_t *prefix = shared ? L"\\\\?\\UNC" : L"\\\\?\\";
    wchar_t *start = room + lead + shared - wcslen(prefix);
    memcpy(start, prefix, wcslen(prefix) * sizeof *prefix);
    file = _wfopen(start, L"rb");
  }
  free(room);
  return file;
}

static FILE *open_bytes(const char *path) {
  /* What is not UTF-8 comes from an importer that uses the system's code page. */
  const UINT page = MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, NULL, 0) ? CP_UTF8 : CP_ACP;
  const int size = MultiByteToWideChar(page, 0, path, -1, NULL, 0);
  wchar_t *wide = size ? calloc((size_t)size, sizeof *wide) : NULL;
  FILE *file = NULL;
  if (wide && MultiByteToWideChar(page, 0, path, -1, wide, size))
    file = size > MAX_PATH ? open_long(wide) : _wfopen(wide, L"rb");
  free(wide);
  return file;
}
#else
static FILE *open_bytes(const char *path) { return fopen(path, "rb"); }
#endif
