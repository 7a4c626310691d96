#include "stream/crc32c.h"

// A CRC is linear, so the entry for a byte is the exclusive or of the entries for its eight bits.
#define CRC_BIT(byte, bit, entry) ((byte) >> (bit)&1 ? (entry) : 0)
#define CRC_1(i, a, b, c, d, e, f, g, h)                                                                               \
  CRC_BIT(i, 0, a) ^ CRC_BIT(i, 1, b) ^ CRC_BIT(i, 2, c) ^ CRC_BIT(i, 3, d) ^ CRC_BIT(i, 4, e) ^ CRC_BIT(i, 5, f) ^    \
      CRC_BIT(i, 6, g) ^ CRC_BIT(i, 7, h)
#define CRC_4(i, ...)                                                                                                  \
  CRC_1(i, __VA_ARGS__), CRC_1((i) + 1, __VA_ARGS__), CRC_1((i) + 2, __VA_ARGS__), CRC_1((i) + 3, __VA_ARGS__)
#define CRC_16(i, ...)                                                                                                 \
  CRC_4(i, __VA_ARGS__), CRC_4((i) + 4, __VA_ARGS__), CRC_4((i) + 8, __VA_ARGS__), CRC_4((i) + 12, __VA_ARGS__)
#define CRC_64(i, ...)                                                                                                 \
  CRC_16(i, __VA_ARGS__), CRC_16((i) + 16, __VA_ARGS__), CRC_16((i) + 32, __VA_ARGS__), CRC_16((i) + 48, __VA_ARGS__)
#define CRC_256(...) CRC_64(0, __VA_ARGS__), CRC_64(64, __VA_ARGS__), CRC_64(128, __VA_ARGS__), CRC_64(192, __VA_ARGS__)

// Row n has the remainder of a byte that n zero bytes follow, for the reflected polynomial 0x82F63B78.
static const uint32_t crc_remainders[4][256] = {
    {CRC_256(0xF26B8303U, 0xE13B70F7U, 0xC79A971FU, 0x8AD958CFU, 0x105EC76FU, 0x20BD8EDEU, 0x417B1DBCU, 0x82F63B78U)},
    {CRC_256(0x13A29877U, 0x274530EEU, 0x4E8A61DCU, 0x9D14C3B8U, 0x3FC5F181U, 0x7F8BE302U, 0xFF17C604U, 0xFBC3FAF9U)},
    {CRC_256(0xA541927EU, 0x4F6F520DU, 0x9EDEA41AU, 0x38513EC5U, 0x70A27D8AU, 0xE144FB14U, 0xC76580D9U, 0x8B277743U)},
    {CRC_256(0xDD45AAB8U, 0xBF672381U, 0x7B2231F3U, 0xF64463E6U, 0xE964B13DU, 0xD725148BU, 0xABA65FE7U, 0x52A0C93FU)},
};

uint32_t pbx_crc32c_portable(pbx_bytes bytes) {
  uint32_t crc = UINT32_MAX;
  size_t at = 0;
  for (; bytes.size - at >= 4; at += 4) {
    crc ^= pbx_load32(bytes.data + at);
    crc = crc_remainders[3][crc & 0xFF] ^ crc_remainders[2][crc >> 8 & 0xFF] ^ crc_remainders[1][crc >> 16 & 0xFF] ^
          crc_remainders[0][crc >> 24];
  }
  for (; at < bytes.size; at++) crc = crc >> 8 ^ crc_remainders[0][(crc ^ bytes.data[at]) & 0xFF];
  return ~crc;
}

#if defined(__GNUC__) && defined(__x86_64__) && !defined(PBX_PORTABLE)
#define CRC_TARGET __attribute__((target("sse4.2")))
#define CRC_IS_SUPPORTED __builtin_cpu_supports("sse4.2")
#define CRC_ADD_WORD(crc, word) (uint32_t) __builtin_ia32_crc32di(crc, word)
#define CRC_ADD_BYTE __builtin_ia32_crc32qi
#elif defined(__aarch64__) && defined(__ARM_FEATURE_CRC32) && !defined(PBX_PORTABLE)
#include <arm_acle.h>
#define CRC_TARGET
#define CRC_IS_SUPPORTED true
#define CRC_ADD_WORD __crc32cd
#define CRC_ADD_BYTE __crc32cb
#elif defined(__aarch64__) && defined(__linux__) && !defined(PBX_PORTABLE)
#include <sys/auxv.h>
#define CRC_IS_SUPPORTED (getauxval(AT_HWCAP) & HWCAP_CRC32)
#ifdef __clang__
#define CRC_TARGET __attribute__((target("crc")))
#define CRC_ADD_WORD __builtin_arm_crc32cd
#define CRC_ADD_BYTE __builtin_arm_crc32cb
#else
#define CRC_TARGET __attribute__((target("+crc")))
#define CRC_ADD_WORD __builtin_aarch64_crc32cx
#define CRC_ADD_BYTE __builtin_aarch64_crc32cb
#endif
#endif

#ifdef CRC_TARGET
CRC_TARGET static uint32_t crc32c_by_instruction(pbx_bytes bytes) {
  uint32_t crc = UINT32_MAX;
  size_t at = 0;
  for (; bytes.size - at >= 8; at += 8) crc = CRC_ADD_WORD(crc, pbx_load64(bytes.data + at));
  for (; at < bytes.size; at++) crc = CRC_ADD_BYTE(crc, bytes.data[at]);
  return ~crc;
}
#endif

uint32_t pbx_crc32c(pbx_bytes bytes) {
#ifdef CRC_TARGET
  if (CRC_IS_SUPPORTED) return crc32c_by_instruction(bytes);
#endif
  return pbx_crc32c_portable(bytes);
}
