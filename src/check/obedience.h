/* A matching held to the rules that a certificate assumes. */
#ifndef SM_CHECK_OBEDIENCE_H
#define SM_CHECK_OBEDIENCE_H

#include "check/matching_check.h"

/* Fails at the first rule that is broken. Marks the matching's forced pairs. */
sm_status sm_check_obedience(sm_matching_check *matching, const sm_certificate *certificate,
                             sm_error *error);

/* Fails if the vertex is in fewer pairs. `origin` says whose minimum that is. */
sm_status sm_require_minimum(const sm_matching_check *matching, sm_label label, bool right,
                             uint32_t minimum, const char *origin, sm_error *error);

#endif
