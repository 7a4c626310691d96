// Bytes to and from base64 and hex, in buffers that the caller supplies.
#ifndef PBX_BASE_BASE64_H
#define PBX_BASE_BASE64_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  bool ok;
  size_t size; // the bytes written if `ok`; otherwise the offset in the text where it goes wrong
} pbx_decoded;

static inline size_t pbx_base64_encoded_size(size_t size) { return (size + 2) / 3 * 4; }
// The most that `size` characters decode to.
static inline size_t pbx_base64_decoded_limit(size_t size) { return size / 4 * 3 + 2; }

// The standard alphabet, with padding. Returns the end of what it wrote.
char *pbx_base64_encode(char *out, const uint8_t *bytes, size_t size);
// The standard or the URL-safe alphabet, with or without padding, and without white space. `out` may be `text`.
pbx_decoded pbx_base64_decode(uint8_t *out, const char *text, size_t size);

// Writes 2 * size digits in lower case, and returns their end.
char *pbx_hex_encode(char *out, const uint8_t *bytes, size_t size);
// Digits in either case, without white space, into size / 2 bytes. `out` may be `text`.
pbx_decoded pbx_hex_decode(uint8_t *out, const char *text, size_t size);

#endif
