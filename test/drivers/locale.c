// Runs SQL on the samples in a locale, and prints the locale's decimal point and then the answer.
//
// usage: locale.driver LOCALE SQL
#include <locale.h>
#include <stdio.h>

#include "drivers/host.h"

int main(int argc, char **argv) {
  if (argc != 3) host_die("usage: locale.driver LOCALE SQL");
  if (!setlocale(LC_ALL, argv[1])) host_die("there is no locale %s", argv[1]);
  host_enable_pbext();
  sqlite3 *db = host_open(":memory:", "");
  host_add_samples(db);
  host_answer answer = host_query(db, argv[2]);
  host_close(db);
  printf("%s\n%s", localeconv()->decimal_point, host_answer_text(&answer));
  host_answer_free(&answer);
  return 0;
}
