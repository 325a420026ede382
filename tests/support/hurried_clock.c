/* For LD_PRELOAD: the monotonic clock gains a second whenever it is read, so a time budget runs out
 * on a machine of any speed. */
#include <stdatomic.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

__attribute__((visibility("default"))) int clock_gettime(clockid_t clock_id, struct timespec *tp)
{
    static _Atomic time_t gained;
    const int result = (int)syscall(SYS_clock_gettime, clock_id, tp);
    if (result == 0 && clock_id == CLOCK_MONOTONIC)
        tp->tv_sec += ++gained;
    return result;
}
