/* What a true certificate proves of a true matching, as docs/certificate.md defines it. */
#ifndef SM_CHECK_CERTIFICATE_PROOF_H
#define SM_CHECK_CERTIFICATE_PROOF_H

#include "check/certificate_check.h"
#include "check/matching_check.h"

#include <shadowmatch/edgefile.h>

/* Under a spread, fails unless the second dual's step puts the number of pairs before their
 * spread. No vertex of that side can have more than `largest_load` pairs. */
sm_status sm_check_count_step(const sm_certificate *certificate, uint64_t largest_load,
                              sm_error *error);

/* `capacity` is that of all vertices. The matching obeys the certificate's rules, if there is one.
 */
sm_proof sm_certificate_proof(const sm_certificate_check *check, const sm_matching_check *matching,
                              uint64_t capacity);

#endif
