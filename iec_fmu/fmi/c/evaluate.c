/* Checking the inputs, evaluating the equations when they have changed, and judging the result. */
#include <math.h>

#include "instance.h"

enum { MOST_UNCONVERGED_LINES = 10 };

/* An integrator can step back from a bad trial point. Anywhere else it ends the run. */
fmi2Status iec_refusal(const Instance *m) {
    return m->position.mode == CONTINUOUS ? fmi2Discard : fmi2Error;
}

static bool is_allowed(const Variable *variable, double value) {
    return value >= variable->low - variable->slack && value <= variable->high + variable->slack;
}

/* Until time moves, importers pass 0 for inputs that they have not computed yet. */
static bool is_placeholder(const Instance *m, fmi2ValueReference reference) {
    return !m->position.started && reference < iec_model.inputs && m->values[reference] == 0 &&
           !is_allowed(&iec_model.variables[reference], 0);
}

fmi2Status iec_check_value(Instance *m, fmi2ValueReference reference) {
    const Variable *v = &iec_model.variables[reference];
    double value = m->values[reference];
    if (is_allowed(v, value) || is_placeholder(m, reference)) return fmi2OK;
    if (value != value)
        return iec_report(m, fmi2Error, "%s is NaN. The allowed range is %g to %g%s.", v->name,
                          v->low, v->high, v->unit);
    bool is_trial = reference < iec_model.inputs && fabs(value) <= DBL_MAX;
    return iec_report(m, is_trial ? iec_refusal(m) : fmi2Error,
                      "%s = %.9g is outside the allowed range, %g to %g%s.%s", v->name, value,
                      v->low, v->high, v->unit, value == 0 ? " Is it connected?" : "");
}

static fmi2Status update_point(Instance *m) {
    m->standing_in = false;
    for (unsigned i = 0; i < iec_model.knowns; i++) {
        const Variable *v = &iec_model.variables[i];
        double value = m->values[i];
        if (!is_allowed(v, value)) {
            if (!is_placeholder(m, i)) return iec_check_value(m, i);
            if (!m->warned_of_zeros)
                iec_report(m, fmi2Warning,
                           "%s is still 0. Start values stand in for such inputs, and "
                           "range_excess is 1 or more. Set them before time advances.", v->name);
            m->warned_of_zeros = m->standing_in = true;
            value = v->start;
        }
        value = value < v->low ? v->low : value > v->high ? v->high : value;
        if (value != m->point[i]) m->evaluated = false;
        m->point[i] = value;
    }
    return fmi2OK;
}

/* An importer that follows the dependencies may read some outputs when it has set an inlet's
   new temperature and not yet its humidity. Only outputs that depend on both are refused. */
static bool reaches(const Inlet *inlet, const fmi2ValueReference wanted[], size_t count) {
    for (size_t i = 0; i < count; i++)
        if (wanted[i] >= iec_model.knowns && inlet->reaches[wanted[i] - iec_model.knowns] == 'y')
            return true;
    return !wanted;
}

static fmi2Status check_air(Instance *m, const fmi2ValueReference wanted[], size_t count) {
    for (const Inlet *inlet = iec_model.inlets; inlet->reaches; inlet++) {
        if (is_placeholder(m, inlet->kelvin) || is_placeholder(m, inlet->p)) continue;
        const double *state[] = {&m->point[inlet->kelvin], &m->point[inlet->p]};
        double most = 0;
        call(iec_most_water, &m->saturation, state, 2, &most);
        if (m->point[inlet->water] > most && reaches(inlet, wanted, count))
            return iec_report(m, iec_refusal(m),
                              "%s = %g kg/kg is impossible: at %s = %g K, air with over %.3g "
                              "kg/kg is far supersaturated. Lower the humidity.",
                              iec_model.variables[inlet->water].name, m->point[inlet->water],
                              iec_model.variables[inlet->kelvin].name, *state[0], most);
    }
    return fmi2OK;
}

static fmi2Status solve(Instance *m) {
    const double *arguments[] = {m->point, m->point + iec_model.inputs};
    double time = m->position.time;
    if (m->log_evaluations) iec_report(m, fmi2OK, "evaluating at t = %.9g s.", time);
    if (call(iec_equations, &m->equations, arguments, 2, m->point + iec_model.knowns))
        return iec_report(m, iec_refusal(m), "the equations failed at t = %.9g s.", time);
    for (unsigned i = iec_model.knowns; i < iec_model.count; i++)
        if (!(fabs(m->point[i]) <= DBL_MAX))
            return iec_report(m, iec_refusal(m),
                              "%s is not finite at t = %.9g s: the model has no solution for "
                              "these inputs and parameters.", iec_model.variables[i].name, time);
    m->evaluated = true;
    double residual = m->point[iec_model.residual];
    if (residual > iec_model.tolerance && m->unconverged_points < MOST_UNCONVERGED_LINES)
        iec_report(m, fmi2Warning,
                   "the model did not converge at t = %.9g s: residual = %g. Discard results "
                   "whose residual is above %g.%s", time, residual, iec_model.tolerance,
                   ++m->unconverged_points == MOST_UNCONVERGED_LINES
                       ? " Later points are not logged." : "");
    return fmi2OK;
}

/* Brings `point` up to date for the `wanted` outputs, or for all of them if that is NULL. */
fmi2Status iec_evaluate(Instance *m, const fmi2ValueReference wanted[], size_t count) {
    fmi2Status status = update_point(m);
    if (status == fmi2OK) status = check_air(m, wanted, count);
    if (status == fmi2OK && !m->evaluated) status = solve(m);
    if (status != fmi2OK) return status;
    if (m->standing_in) return fmi2Warning;
    if (m->point[iec_model.range_excess] > 0 && !m->warned_of_range) {
        m->warned_of_range = true;
        return iec_report(m, fmi2Warning,
                          "the model is outside its validated range at t = %.9g s: range_excess "
                          "= %g. This is logged once. Record range_excess to see when it recurs.",
                          m->position.time, m->point[iec_model.range_excess]);
    }
    return m->point[iec_model.residual] > iec_model.tolerance ? fmi2Warning : fmi2OK;
}
