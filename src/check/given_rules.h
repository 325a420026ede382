/* The rules that the options give. A matching must obey them, and a certificate may assume no
 * others. */
#ifndef SM_CHECK_GIVEN_RULES_H
#define SM_CHECK_GIVEN_RULES_H

#include "check/result_check.h"

/* Leaves `checks->rules` NULL if there are none. */
sm_status sm_given_rules_load(sm_result_check *checks, const sm_options *options, sm_error *error);

/* Once every label of the matching and of the certificate is known to be the graph's. */
sm_status sm_given_rules_judge(const sm_result_check *checks, sm_error *error);

#endif
