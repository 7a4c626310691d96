// CRC32C, the Castagnoli checksum that guards TFRecord files.
#ifndef PBX_STREAM_CRC32C_H
#define PBX_STREAM_CRC32C_H

#include "base/bytes.h"

// Uses the processor's instruction where it has one.
uint32_t pbx_crc32c(pbx_bytes bytes);
uint32_t pbx_crc32c_portable(pbx_bytes bytes);

// As TFRecord stores it.
static inline uint32_t pbx_masked_crc32c(pbx_bytes bytes) {
  const uint32_t crc = pbx_crc32c(bytes);
  return (crc >> 15 | crc << 17) + 0xA282EAD8U;
}

#endif
