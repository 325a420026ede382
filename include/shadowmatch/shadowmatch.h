/* libshadowmatch: heavy matchings of huge graphs in one pass, and the heaviest in a few.
 *
 * Rules for the whole API:
 * - A function that can fail returns sm_status and, on failure, fills `error` unless that is NULL.
 * - A constructor that fails sets its handle to NULL. Every destructor accepts NULL.
 * - Options are copied where they are passed. NULL stands for the defaults.
 * - One thread uses a handle at a time. Different handles share nothing.
 * - The library never prints, exits or installs a signal handler. */
#ifndef SHADOWMATCH_SHADOWMATCH_H
#define SHADOWMATCH_SHADOWMATCH_H

#include <shadowmatch/assignment.h>
#include <shadowmatch/cluster.h>
#include <shadowmatch/core.h>
#include <shadowmatch/device.h>
#include <shadowmatch/edgefile.h>
#include <shadowmatch/matcher.h>
#include <shadowmatch/options.h>
#include <shadowmatch/output.h>
#include <shadowmatch/points.h>
#include <shadowmatch/rules.h>
#include <shadowmatch/source.h>

#endif
