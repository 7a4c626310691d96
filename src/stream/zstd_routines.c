#include "stream/zstd_routines.h"

#define EACH_ZSTD_ROUTINE(DO)                                                                                          \
  DO(createCCtx_advanced)                                                                                              \
  DO(CCtx_setParameter)                                                                                                \
  DO(CCtx_setPledgedSrcSize)                                                                                           \
  DO(compressStream2)                                                                                                  \
  DO(freeCCtx)                                                                                                         \
  DO(createDCtx_advanced)                                                                                              \
  DO(decompressStream)                                                                                                 \
  DO(freeDCtx)                                                                                                         \
  DO(getErrorCode)

#if defined(PBX_HAVE_ZSTD) && defined(PBX_ZSTD_LIBRARY)

#include <dlfcn.h>

// ISO C has no cast from an object pointer to a function pointer.
static bool find_zstd_routine(void *library, const char *name, void *routine) {
  void *address = dlsym(library, name);
  memcpy(routine, &address, sizeof address);
  return address != NULL;
}

#define FIND_ZSTD_ROUTINE(name) &&find_zstd_routine(library, "ZSTD_" #name, &routines.name)

pbx_zstd_routines pbx_find_zstd_routines(pbx_ctx *ctx) {
  pbx_zstd_routines routines;
  void *library = dlopen(PBX_ZSTD_LIBRARY, RTLD_NOW | RTLD_NODELETE);
  const bool has_all = library EACH_ZSTD_ROUTINE(FIND_ZSTD_ROUTINE);
  if (library) dlclose(library);
  if (!has_all) pbx_fail(ctx, "zstd needs %s, release 1.4 or later, which is not installed", PBX_ZSTD_LIBRARY);
  return routines;
}

#elif defined(PBX_HAVE_ZSTD)

#define LINK_ZSTD_ROUTINE(name) .name = ZSTD_##name,

pbx_zstd_routines pbx_find_zstd_routines(pbx_ctx *ctx) {
  (void)ctx;
  return (pbx_zstd_routines){EACH_ZSTD_ROUTINE(LINK_ZSTD_ROUTINE)};
}

#endif
