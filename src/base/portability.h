// What differs between compilers and processors, behind one name each.
#ifndef PBX_BASE_PORTABILITY_H
#define PBX_BASE_PORTABILITY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__GNUC__)
#define PBX_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define PBX_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define PBX_NOINLINE __attribute__((noinline))
#define PBX_COLD __attribute__((cold))
#else
#define PBX_LIKELY(condition) (condition)
#define PBX_UNLIKELY(condition) (condition)
#define PBX_NOINLINE
#define PBX_COLD
#endif

// Without optimization each function stays one piece of code, for the debugger and for counting coverage.
#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define PBX_INLINE static inline __attribute__((always_inline))
#else
#define PBX_INLINE static inline
#endif

#if defined(__MINGW32__) && !defined(__clang__)
#define PBX_PRINTF(format_index, first_index) __attribute__((format(gnu_printf, format_index, first_index)))
#elif defined(__GNUC__)
#define PBX_PRINTF(format_index, first_index) __attribute__((format(printf, format_index, first_index)))
#else
#define PBX_PRINTF(format_index, first_index)
#endif

// -DPBX_PORTABLE builds the plain twin of each routine that uses vector instructions.
#if defined(__SSE2__) && !defined(PBX_PORTABLE)
#define PBX_SSE2 1
#include <emmintrin.h>
#endif

#define PBX_COUNT(array) (sizeof(array) / sizeof((array)[0]))

static inline size_t pbx_min(size_t a, size_t b) { return a < b ? a : b; }
static inline size_t pbx_max(size_t a, size_t b) { return a > b ? a : b; }

// Little-endian access at any alignment. Compilers make one instruction of each.
PBX_INLINE uint32_t pbx_load32(const void *from) {
  const uint8_t *at = from;
  return (uint32_t)at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
}

PBX_INLINE uint64_t pbx_load64(const void *from) {
  return pbx_load32(from) | (uint64_t)pbx_load32((const uint8_t *)from + 4) << 32;
}

PBX_INLINE void pbx_store32(void *to, uint32_t value) {
  const uint8_t bytes[4] = {(uint8_t)value, (uint8_t)(value >> 8), (uint8_t)(value >> 16), (uint8_t)(value >> 24)};
  memcpy(to, bytes, sizeof bytes);
}

PBX_INLINE void pbx_store64(void *to, uint64_t value) {
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
  memcpy(to, &value, sizeof value);
#else
  pbx_store32(to, (uint32_t)value);
  pbx_store32((uint8_t *)to + 4, (uint32_t)(value >> 32));
#endif
}

// Both counts need a value that is not zero.
PBX_INLINE unsigned pbx_trailing_zeros(uint64_t value) {
#if defined(__GNUC__)
  return (unsigned)__builtin_ctzll(value);
#else
  unsigned count = 0;
  while (!(value >> count & 1)) count++;
  return count;
#endif
}

PBX_INLINE unsigned pbx_leading_zeros(uint64_t value) {
#if defined(__GNUC__)
  return (unsigned)__builtin_clzll(value);
#else
  unsigned count = 0;
  while (!(value << count >> 63)) count++;
  return count;
#endif
}

#endif
