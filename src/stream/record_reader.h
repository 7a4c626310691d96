// Reads the records of files or of a BLOB, whatever their compression and framing, in constant memory.
#ifndef PBX_STREAM_RECORD_READER_H
#define PBX_STREAM_RECORD_READER_H

#include "stream/glob.h"
#include "stream/splitter.h"
#include "stream/wrapper.h"

typedef enum { PBX_ERRORS_FAIL, PBX_ERRORS_KEEP, PBX_ERRORS_SKIP } pbx_error_policy;

typedef struct {
  pbx_framing framing;
  pbx_layers layers; // only to judge a framing by; the records still have them
  pbx_error_policy errors;
} pbx_record_format;

// It lives in its context, whose reset closes the file.
typedef struct {
  pbx_frame frame;   // the current record
  pbx_str file;      // that it is in; NULL for a BLOB
  const char *error; // why the record is damaged, or NULL; it is the context's message

  pbx_record_format format;
  pbx_disk_paths files;
  size_t next_file;
  pbx_stream stream;
  pbx_splitter splitter;
} pbx_record_reader;

// Both borrow their arguments, and read nothing yet.
pbx_record_reader *pbx_read_files(pbx_ctx *ctx, pbx_disk_paths files, const pbx_record_format *format);
pbx_record_reader *pbx_read_blob(pbx_ctx *ctx, pbx_bytes blob, const pbx_record_format *format);

// False after the last one. Damage fails, is a record with an `error` or is passed over, as the format says. A file
// whose framing is in doubt is never passed over.
bool pbx_record_reader_next(pbx_ctx *ctx, pbx_record_reader *reader);

// Fails with ctx->message, after the current file, record and offset.
_Noreturn void pbx_fail_in_record(pbx_ctx *ctx, const pbx_record_reader *reader, pbx_status status);

#endif
