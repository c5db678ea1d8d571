/* SPDX-License-Identifier: MIT */
/* Puts a survey into words. No mutex is held. */
#ifndef QUADPOOL_INSPECT_REPORT_H
#define QUADPOOL_INSPECT_REPORT_H

#include "inspect/survey.h"

#include <stdio.h>

/* False, with errno set, if a write fails. */
bool quadpool_report_write(const struct survey *survey, FILE *out);

#endif
