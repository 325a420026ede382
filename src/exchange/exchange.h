/* What each kind of pass puts into a parcel, and how another of its kind takes that in. Both have
 * the same options and as many vertices. A merge may succeed on a parcel that has failed. */
#ifndef SM_EXCHANGE_EXCHANGE_H
#define SM_EXCHANGE_EXCHANGE_H

#include "first_pass/dealing.h"
#include "first_pass/sampling.h"
#include "first_pass/screen.h"
#include "first_pass/single_pass.h"
#include "io/parcel.h"
#include "later_passes/driver.h"

/* It goes before the pass that it serves. */
void sm_roster_export(const sm_roster *roster, sm_parcel *parcel);
sm_status sm_roster_merge(sm_roster *roster, sm_parcel *parcel, sm_error *error);

/* The forced pairs that were met, with their weights. */
void sm_put_forced(sm_parcel *parcel, const sm_screen *screen);
sm_status sm_merge_forced(sm_parcel *parcel, sm_screen *screen, sm_error *error);

/* The same, behind a hash of the rules. */
void sm_screen_export(const sm_screen *screen, sm_parcel *parcel);
sm_status sm_screen_merge(sm_screen *screen, sm_parcel *parcel, sm_error *error);

/* No first pass takes edges afterwards. */
sm_status sm_single_pass_export(sm_single_pass *pass, sm_parcel *parcel, sm_error *error);
sm_status sm_single_pass_merge(sm_single_pass *pass, sm_parcel *parcel, sm_error *error);

sm_status sm_dealing_export(const sm_dealing *dealing, sm_parcel *parcel, sm_error *error);
sm_status sm_dealing_merge(sm_dealing *dealing, sm_parcel *parcel, sm_error *error);

sm_status sm_sampling_export(const sm_sampling *sampling, sm_parcel *parcel, sm_error *error);
sm_status sm_sampling_merge(sm_sampling *sampling, sm_parcel *parcel, sm_error *error);

/* A checkpoint holds these too. */
void sm_pricing_export(const sm_pricing *pricing, sm_parcel *parcel);
void sm_pricing_merge(sm_pricing *pricing, sm_parcel *parcel);

/* What a later pass needs. The driver that imports it can price edges, and do no more. */
void sm_driver_export_prices(const sm_driver *driver, sm_parcel *parcel);
sm_status sm_driver_import_prices(sm_driver *driver, sm_parcel *parcel, sm_error *error);

#endif
