/* Naming each limit of the model that is passed: when it first is, and in sum at the end. */
#include <math.h>

#include "instance.h"

static double bound_of(const Instance *m, Bound bound) {
    return bound.parameter < 0 ? bound.value : m->point[bound.parameter];
}

/* Returns fmi2Warning for a limit not passed before. Sets `passing` if any is passed now. */
fmi2Status iec_watch_limits(Instance *m, double seconds, bool *passing) {
    fmi2Status status = fmi2OK;
    Breach *breach = m->breaches;
    for (const Limit *limit = iec_model.limits; limit->quantity; limit++, breach++) {
        double value = m->point[limit->output], low = bound_of(m, limit->low);
        double bound = value < low ? low : bound_of(m, limit->high);
        double distance = value < low ? low - value : value - bound;
        if (!(distance > limit->noise)) continue;
        *passing = true;
        if (breach->distance == 0)
            status = iec_report(m, fmi2Warning,
                                "%s is %g%s at t = %.9g s, %s its limit of %g%s. %sThis is logged "
                                "once; range_excess shows when it recurs.", limit->quantity, value,
                                limit->unit, m->position.time, value < bound ? "below" : "above",
                                bound, limit->unit, limit->remedy);
        if (distance > breach->distance)
            *breach = (Breach){distance, value, bound, breach->seconds};
        breach->seconds += seconds;
    }
    return status;
}

void iec_sum_up_limits(Instance *m) {
    const Breach *breach = m->breaches;
    for (const Limit *limit = iec_model.limits; limit->quantity; limit++, breach++)
        if (breach->seconds > 0)
            iec_report(m, fmi2Warning, "%s was %s its limit of %g%s for %.4g hours, and reached %g%s.",
                       limit->quantity, breach->worst < breach->bound ? "below" : "above",
                       breach->bound, limit->unit, breach->seconds / 3600, breach->worst,
                       limit->unit);
}
