/* What the summary and the report say of points. */
#ifndef SM_CLI_POINTS_H
#define SM_CLI_POINTS_H

#include "json.h"

/* The first few, as in "age, height and 3 more". */
typedef struct feature_list {
    char text[2048];
} feature_list;
feature_list list_features(const sm_source *source);

/* These do nothing without points that have sides. The second writes `out` on to the report. */
void say_balance(const cli_run *run);
sm_status report_balance(cli_run *run, json *out, sm_output *report);

#endif
