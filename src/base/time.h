// Timestamps and durations to and from text, in the proleptic Gregorian calendar and UTC.
//
// A printer takes a valid value and writes at `out`, which has room for PBX_TIME_SIZE bytes. It gives 0, 3, 6 or 9
// decimals, writes no NUL and returns the end. A parser takes all of `text`, and returns NULL or else what is wrong
// with it, such as "that day does not exist".
#ifndef PBX_BASE_TIME_H
#define PBX_BASE_TIME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { PBX_TIME_SIZE = 64, PBX_NANOS_PER_SECOND = 1000000000 };

// The fields of google.protobuf.Timestamp (since 1970) or google.protobuf.Duration.
typedef struct {
  int64_t seconds;
  int32_t nanos;
} pbx_time;

// Within the years 1 to 9999, with nanos from 0 to 999,999,999.
bool pbx_timestamp_is_valid(pbx_time time);
// Within 10,000 years either way, with nanos below a second and not of the opposite sign.
bool pbx_duration_is_valid(pbx_time time);

char *pbx_print_rfc3339(char *out, pbx_time time);  // 2026-12-24T09:30:00.250Z
char *pbx_print_sql_time(char *out, pbx_time time); // 2026-12-24 09:30:00.250
char *pbx_print_duration(char *out, pbx_time time); // -90.500s

// Strict, as protobuf's JSON is: a capital T, seconds, and a capital Z or an offset.
const char *pbx_parse_rfc3339(const char *text, size_t size, pbx_time *time);
// As SQLite's date functions read it: YYYY-MM-DD[ HH:MM[:SS[.fff]][Z|+HH:MM]]. That includes all of RFC 3339.
const char *pbx_parse_sql_time(const char *text, size_t size, pbx_time *time);
const char *pbx_parse_duration(const char *text, size_t size, pbx_time *time);

#endif
