/* Debian's MPICH waits by polling UCX, and never gives up its core. With more ranks than cores, every message then waits
 * for the scheduler. Preloaded, this yields whenever a poll finds nothing. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <sched.h>

unsigned ucp_worker_progress(void *worker) {
    static unsigned (*progress)(void *);
    if (!progress) progress = dlsym(RTLD_NEXT, "ucp_worker_progress");
    unsigned events = progress(worker);
    if (!events) sched_yield();
    return events;
}
