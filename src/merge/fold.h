/* Combines the records of each pair. The weight that results is the same in whatever order they
 * come, and however often some of them were shortened on the way. exact_sum.h defines the sum. */
#ifndef SM_MERGE_FOLD_H
#define SM_MERGE_FOLD_H

#include "base/options.h"
#include "merge/record.h"

/* No pair has more records than this once they are shortened. */
enum { SM_MOST_SHORTENED = 73 };

/* Both work in place, on up to 2^30 records in order of key, and return how many are left. The
 * first leaves records that stand for the same rows. The second leaves one for each pair, with its
 * weight, which is infinite if a sum is too large. */
size_t sm_shorten_records(sm_record *records, size_t count, sm_merge how);
size_t sm_fold_records(sm_record *records, size_t count, sm_merge how);

/* The sum or mean of one pair's records, without the shortcuts that sm_fold_records takes. */
double sm_fold_plainly(const sm_record *records, size_t count, sm_merge how);

#endif
