/* Sorts records by key, in linear time for any keys.
 *
 * Method: a radix sort from the highest bit in which the keys differ. One pass cuts the records
 * into parts that fit the cache, a second leaves about one key a slot, and insertion does the rest.
 * See Knuth, The Art of Computer Programming 3, section 5.2.5. */
#ifndef SM_MERGE_SORT_H
#define SM_MERGE_SORT_H

#include "merge/record.h"

/* `spare` has room for as many, which are fewer than 2^32. */
void sm_sort_records(sm_record *records, sm_record *spare, size_t count);

#endif
