// The calendar, and the text forms of timestamps and durations.
#include "base/time.h"

#include "base/number.h"

enum {
  TIME_SECONDS_PER_DAY = 86400,
  TIME_DAYS_PER_ERA = 146097, // 400 years
  TIME_EPOCH_DAY = 719468,    // of 1970-01-01, counted from 0000-03-01
};

#define TIME_FIRST_SECOND INT64_C(-62135596800) // 0001-01-01 00:00:00
#define TIME_LAST_SECOND INT64_C(253402300799)  // 9999-12-31 23:59:59
#define TIME_LONGEST_DURATION INT64_C(315576000000)

typedef struct {
  uint32_t year, month, day;
} time_date;

bool pbx_timestamp_is_valid(pbx_time time) {
  return time.seconds >= TIME_FIRST_SECOND && time.seconds <= TIME_LAST_SECOND && time.nanos >= 0 &&
         time.nanos < PBX_NANOS_PER_SECOND;
}

bool pbx_duration_is_valid(pbx_time time) {
  if (time.seconds < -TIME_LONGEST_DURATION || time.seconds > TIME_LONGEST_DURATION) return false;
  if (time.nanos <= -PBX_NANOS_PER_SECOND || time.nanos >= PBX_NANOS_PER_SECOND) return false;
  return !(time.seconds < 0 && time.nanos > 0) && !(time.seconds > 0 && time.nanos < 0);
}

// ---- The calendar. Its years start in March, which puts the leap day last and gives every five months 153 days.

// `day` counts from 0000-03-01.
static time_date time_date_of_day(uint32_t day) {
  const uint32_t century = (4 * day + 3) / TIME_DAYS_PER_ERA;
  const uint32_t quarter_days = (4 * day + 3) % TIME_DAYS_PER_ERA | 3;
  const uint32_t year = 100 * century + quarter_days / 1461;
  const uint32_t day_of_year = quarter_days % 1461 / 4;
  const uint32_t month = (5 * day_of_year + 2) / 153;
  const uint32_t day_of_month = day_of_year - (153 * month + 2) / 5 + 1;
  return month < 10 ? (time_date){year, month + 3, day_of_month} : (time_date){year + 1, month - 9, day_of_month};
}

static int64_t time_days_since_1970(time_date date) {
  const uint32_t year = date.year + 400 - (date.month < 3); // an era later, so that it is never negative
  const uint32_t month = date.month < 3 ? date.month + 9 : date.month - 3;
  const uint32_t day = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + date.day - 1;
  return (int64_t)day - TIME_DAYS_PER_ERA - TIME_EPOCH_DAY;
}

static bool time_date_exists(time_date date) {
  static const uint8_t month_lengths[12] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  if (date.month < 1 || date.month > 12 || date.day < 1) return false;
  if (date.day <= month_lengths[date.month - 1]) return true;
  return date.month == 2 && date.day == 29 && date.year % 4 == 0 && (date.year % 100 != 0 || date.year % 400 == 0);
}

// ---- Printing

static char *time_print_part(char *out, char separator, uint32_t value) {
  out[0] = separator;
  out[1] = (char)('0' + value / 10);
  out[2] = (char)('0' + value % 10);
  return out + 3;
}

static char *time_print_fraction(char *out, uint32_t nanos) {
  if (nanos == 0) return out;
  *out++ = '.';
  if (nanos % 1000000 == 0) return pbx_print_padded(out, nanos / 1000000, 3);
  if (nanos % 1000 == 0) return pbx_print_padded(out, nanos / 1000, 6);
  return pbx_print_padded(out, nanos, 9);
}

static char *time_print(char *out, pbx_time time, char separator) {
  const uint64_t seconds = (uint64_t)(time.seconds + (int64_t)TIME_EPOCH_DAY * TIME_SECONDS_PER_DAY);
  const time_date date = time_date_of_day((uint32_t)(seconds / TIME_SECONDS_PER_DAY));
  const uint32_t clock = (uint32_t)(seconds % TIME_SECONDS_PER_DAY);
  out = pbx_print_padded(out, date.year, 4);
  out = time_print_part(out, '-', date.month);
  out = time_print_part(out, '-', date.day);
  out = time_print_part(out, separator, clock / 3600);
  out = time_print_part(out, ':', clock / 60 % 60);
  out = time_print_part(out, ':', clock % 60);
  return time_print_fraction(out, (uint32_t)time.nanos);
}

char *pbx_print_rfc3339(char *out, pbx_time time) {
  out = time_print(out, time, 'T');
  *out++ = 'Z';
  return out;
}

char *pbx_print_sql_time(char *out, pbx_time time) { return time_print(out, time, ' '); }

char *pbx_print_duration(char *out, pbx_time time) {
  if (time.seconds < 0 || time.nanos < 0) {
    *out++ = '-';
    time = (pbx_time){-time.seconds, -time.nanos};
  }
  out = time_print_fraction(pbx_print_int64(out, time.seconds), (uint32_t)time.nanos);
  *out++ = 's';
  return out;
}

// ---- Parsing

typedef struct {
  const char *at, *end;
  bool is_malformed;
  const char *problem; // with a value that is well formed
} time_scanner;

static inline bool time_accept(time_scanner *in, char c) {
  if (in->at == in->end || *in->at != c) return false;
  in->at++;
  return true;
}

static inline void time_expect(time_scanner *in, char c) { in->is_malformed |= !time_accept(in, c); }

static inline uint32_t time_scan_two_digits(time_scanner *in) {
  if (in->end - in->at < 2 || !pbx_is_digit(in->at[0]) || !pbx_is_digit(in->at[1])) {
    in->is_malformed = true;
    return 0;
  }
  in->at += 2;
  return (uint32_t)((in->at[-2] - '0') * 10 + (in->at[-1] - '0'));
}

// fraction = [ "." digit { digit } ]
static int32_t time_scan_nanos(time_scanner *in) {
  if (!time_accept(in, '.')) return 0;
  int32_t nanos = 0;
  unsigned count = 0;
  for (; in->at < in->end && pbx_is_digit(*in->at); in->at++) {
    if (count == 9) {
      in->problem = "it has more than 9 decimals";
    } else {
      nanos = nanos * 10 + (*in->at - '0');
      count++;
    }
  }
  in->is_malformed |= count == 0;
  for (; count < 9; count++) nanos *= 10;
  return nanos;
}

// date = YYYY "-" MM "-" DD
static int64_t time_scan_date(time_scanner *in) {
  time_date date = {.year = 100 * time_scan_two_digits(in)};
  date.year += time_scan_two_digits(in);
  time_expect(in, '-');
  date.month = time_scan_two_digits(in);
  time_expect(in, '-');
  date.day = time_scan_two_digits(in);
  if (!time_date_exists(date)) in->problem = "that day does not exist";
  return time_days_since_1970(date) * TIME_SECONDS_PER_DAY;
}

// clock = HH ":" MM
static int64_t time_scan_clock(time_scanner *in, const char *problem) {
  const int64_t hours = time_scan_two_digits(in);
  time_expect(in, ':');
  const int64_t minutes = time_scan_two_digits(in);
  if (hours > 23 || minutes > 59) in->problem = problem;
  return hours * 3600 + minutes * 60;
}

// zone = "Z" | ( "+" | "-" ) clock
static int64_t time_scan_zone(time_scanner *in, bool is_strict) {
  if (!is_strict) time_accept(in, ' ');
  if (time_accept(in, 'Z') || (!is_strict && time_accept(in, 'z'))) return 0;
  const bool is_east = time_accept(in, '+');
  if (!is_east) time_expect(in, '-');
  const int64_t offset = time_scan_clock(in, "that offset from UTC does not exist");
  return is_east ? offset : -offset;
}

// time = ( "T" | " " ) clock [ ":" SS fraction ] [ zone ]
static void time_scan_time_of_day(time_scanner *in, bool is_strict, pbx_time *time) {
  static const char no_such_time[] = "that time of day does not exist";
  if (is_strict || !(time_accept(in, ' ') || time_accept(in, 't'))) time_expect(in, 'T');
  time->seconds += time_scan_clock(in, no_such_time);
  if (time_accept(in, ':')) {
    const uint32_t seconds = time_scan_two_digits(in);
    if (seconds > 59) in->problem = no_such_time;
    time->seconds += seconds;
    time->nanos = time_scan_nanos(in);
  } else {
    in->is_malformed |= is_strict;
  }
  if (is_strict || in->at < in->end) time->seconds -= time_scan_zone(in, is_strict);
}

static const char *time_parse(const char *text, size_t size, bool is_strict, pbx_time *time) {
  time_scanner in = {.at = text, .end = text + size};
  *time = (pbx_time){.seconds = time_scan_date(&in)};
  if (is_strict || in.at < in.end) time_scan_time_of_day(&in, is_strict, time);
  if (in.is_malformed || in.at < in.end) {
    return is_strict ? "it is not in the form 2026-12-24T09:30:00Z" : "it is not in the form 2026-12-24 09:30:00";
  }
  if (in.problem) return in.problem;
  return pbx_timestamp_is_valid(*time) ? NULL : "it is outside the years 1 to 9999";
}

const char *pbx_parse_rfc3339(const char *text, size_t size, pbx_time *time) {
  return time_parse(text, size, true, time);
}

const char *pbx_parse_sql_time(const char *text, size_t size, pbx_time *time) {
  return time_parse(text, size, false, time);
}

// duration = [ "-" ] digit { digit } fraction "s"
const char *pbx_parse_duration(const char *text, size_t size, pbx_time *time) {
  time_scanner in = {.at = text, .end = text + size};
  const bool is_negative = time_accept(&in, '-');
  const char *digits = in.at;
  int64_t seconds = 0;
  for (; in.at < in.end && pbx_is_digit(*in.at); in.at++) {
    if (seconds <= TIME_LONGEST_DURATION) seconds = seconds * 10 + (*in.at - '0');
  }
  in.is_malformed = in.at == digits;
  const int32_t nanos = time_scan_nanos(&in);
  time_expect(&in, 's');
  if (in.is_malformed || in.at < in.end) return "it is not in the form 1.5s";
  if (in.problem) return in.problem;
  *time = is_negative ? (pbx_time){-seconds, -nanos} : (pbx_time){seconds, nanos};
  return pbx_duration_is_valid(*time) ? NULL : "it is longer than 10000 years";
}
