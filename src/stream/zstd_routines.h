// The routines of zstd that pbext calls.
//
// Mapping the library would be a quarter of the time of loading the extension. So a build that defines
// PBX_ZSTD_LIBRARY, as a name for dlopen, opens it only when it is needed. Other builds link it.
#ifndef PBX_STREAM_ZSTD_ROUTINES_H
#define PBX_STREAM_ZSTD_ROUTINES_H

#include "base/context.h"

typedef struct pbx_zstd_routines pbx_zstd_routines;

#ifdef PBX_HAVE_ZSTD

#define ZSTD_STATIC_LINKING_ONLY // for ZSTD_customMem; the shared library has it too
#include <zstd.h>
#include <zstd_errors.h>

// Each is named as in zstd.h, without ZSTD_.
struct pbx_zstd_routines {
  ZSTD_CCtx *(*createCCtx_advanced)(ZSTD_customMem);
  size_t (*CCtx_setParameter)(ZSTD_CCtx *, ZSTD_cParameter, int);
  size_t (*CCtx_setPledgedSrcSize)(ZSTD_CCtx *, unsigned long long);
  size_t (*compressStream2)(ZSTD_CCtx *, ZSTD_outBuffer *, ZSTD_inBuffer *, ZSTD_EndDirective);
  size_t (*freeCCtx)(ZSTD_CCtx *);
  ZSTD_DCtx *(*createDCtx_advanced)(ZSTD_customMem);
  size_t (*decompressStream)(ZSTD_DCtx *, ZSTD_outBuffer *, ZSTD_inBuffer *);
  size_t (*freeDCtx)(ZSTD_DCtx *);
  ZSTD_ErrorCode (*getErrorCode)(size_t);
};

// Fails if the library cannot be opened. They stay good for the life of the process.
pbx_zstd_routines pbx_find_zstd_routines(pbx_ctx *ctx);

#endif

#endif
