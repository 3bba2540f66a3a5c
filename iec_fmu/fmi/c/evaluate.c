/* Evaluating the equations when their inputs have changed, and judging the result. */
#include <math.h>

#include "instance.h"

enum { MOST_LINES = 10 };
static const double NOISE = 1e-6;

/* A solver can step back from a trial point. Anywhere else the fault ends the run. */
fmi2Status iec_refuse(Instance *m, bool trial, const char *name, const char *fault) {
    if (trial && m->warned.discarded_points++ >= MOST_LINES) return fmi2Discard;
    return iec_report(m, trial ? fmi2Discard : fmi2Error,
                      "%s %s at t = %.9g s, for these inputs and parameters.", name, fault,
                      m->position.time);
}

static fmi2Status solve(Instance *m, bool trial) {
    const double *arguments[] = {m->point, m->point + iec_model.inputs};
    if (m->log_evaluations) iec_report(m, fmi2OK, "evaluating at t = %.9g s.", m->position.time);
    if (call(iec_equations, &m->equations, arguments, 2, m->point + iec_model.knowns))
        return iec_refuse(m, trial, "the model", "has no solution");
    for (unsigned i = iec_model.knowns; i < iec_model.count; i++)
        if (!(fabs(m->point[i]) <= DBL_MAX))
            return iec_refuse(m, trial, iec_model.variables[i].name, "is not finite");
    m->evaluated = true;
    m->judged = false;
    return fmi2OK;
}

static fmi2Status judge(Instance *m, double seconds) {
    double residual = m->point[iec_model.residual], time = m->position.time;
    fmi2Status status = residual > iec_model.tolerance ? fmi2Warning : fmi2OK;
    if (status && !m->judged && m->warned.unconverged_points < MOST_LINES)
        iec_report(m, fmi2Warning,
                   "the model did not converge at t = %.9g s: residual = %g. Discard results "
                   "whose residual is above %g.%s", time, residual, iec_model.tolerance,
                   ++m->warned.unconverged_points == MOST_LINES ? " Later points are not logged."
                                                                : "");
    m->judged = true;
    if (m->standing_in || m->point[iec_model.range_excess] <= 0) return status;
    bool is_explained = false;
    if (iec_watch_limits(m, seconds, &is_explained)) status = fmi2Warning;
    if (!is_explained && !m->warned.range && m->point[iec_model.range_excess] > NOISE) {
        m->warned.range = true;
        return iec_report(m, fmi2Warning,
                          "the model is outside its validated range at t = %.9g s: range_excess "
                          "= %g. This is logged once. Record range_excess to see when it recurs.",
                          time, m->point[iec_model.range_excess]);
    }
    return status;
}

static fmi2Status evaluate(Instance *m, bool trial, const fmi2ValueReference wanted[], size_t count,
                           double seconds) {
    fmi2Status taken = iec_take_inputs(m, trial, wanted, count);
    if (taken > fmi2Warning) return taken;
    fmi2Status status = m->evaluated ? fmi2OK : solve(m, trial);
    if (status == fmi2OK && !trial) status = judge(m, seconds);
    return as_returned(m, status > taken ? status : taken);
}

/* Brings `point` up to date for the `wanted` outputs. The flags of a `trial` are in its outputs,
   and not in the log. */
fmi2Status iec_evaluate(Instance *m, bool trial, const fmi2ValueReference wanted[], size_t count) {
    return evaluate(m, trial, wanted, count, 0);
}

/* The inputs are final, not a solver's trial, and are held for `seconds`. */
fmi2Status iec_accept_step(Instance *m, double seconds) {
    return evaluate(m, false, NULL, 0, seconds);
}
