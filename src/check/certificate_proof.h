/* What a true certificate proves of a true matching, as docs/certificate.md defines it. */
#ifndef SM_CHECK_CERTIFICATE_PROOF_H
#define SM_CHECK_CERTIFICATE_PROOF_H

#include "check/certificate.h"
#include "check/matching_check.h"

#include <shadowmatch/edgefile.h>

/* `capacity` is that of all vertices. */
sm_proof sm_certificate_proof(const sm_certificate *certificate, const sm_matching_check *matching,
                              uint64_t capacity);

#endif
