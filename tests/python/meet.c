/* Waits until two threads have come, which they cannot if the first holds Python's GIL. */
#include <spaniel.h>
#include <unistd.h>

SP_FUNCTION(meet) {
    static _Atomic int arrived;
    arrived++;
    for (int milliseconds = 0; arrived < 2; milliseconds++, usleep(1000))
        if (milliseconds == 30000)
            sp_fail(call->vm, "nobody came");
}
