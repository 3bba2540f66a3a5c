/* Telling the importer what went wrong. */
#include <stdarg.h>
#include <stdio.h>

#include "instance.h"

enum { LONGEST = 512 };

static size_t append(char *line, size_t length, const char *text) {
    for (; *text && length < 2 * LONGEST - 2; text++) {
        /* The logger reads % as printf does, and # as the start of a value reference. */
        if (*text == '%' || *text == '#') line[length++] = *text;
        line[length++] = *text;
    }
    line[length] = '\0';
    return length;
}

fmi2Status iec_report(Instance *m, fmi2Status status, const char *format, ...) {
    static const char *const categories[] = {"logEvaluations", "logStatusWarning",
                                             "logStatusDiscard", "logStatusError"};
    char text[LONGEST], line[2 * LONGEST];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    append(line, append(line, append(line, 0, m->call), ": "), text);
    if (status == fmi2Error) m->position.mode = FAILED;
    m->logger(m->environment, m->name, status, categories[status], line);
    return status;
}

static const char *when(int mode) {
    switch (mode) {
    case INSTANTIATED: return "before fmi2EnterInitializationMode";
    case INITIALISING: return "in Initialization Mode";
    case EVENT: return "in Event Mode";
    case CONTINUOUS: return "in Continuous-Time Mode";
    case STEPPING: return "between communication steps";
    case TERMINATED: return "after fmi2Terminate";
    default: return "after an error. Call fmi2Reset or fmi2SetFMUstate first";
    }
}

bool iec_allows(Instance *m, const char *call, int modes) {
    if (!m) return false; /* and there is no logger to tell */
    m->call = call;
    bool exchange = is_exchange(m);
    if (exchange && modes & ANY_TIME_IN_EXCHANGE) modes |= WRITABLE;
    if (modes & (exchange ? ONLY_COSIMULATION : ONLY_EXCHANGE))
        iec_report(m, fmi2Error, "this call is not allowed in an instance made for %s.",
                   exchange ? "Model Exchange" : "Co-Simulation");
    else if (!(modes & m->position.mode))
        iec_report(m, fmi2Error, "wrong state: this call is not allowed %s.",
                   when(m->position.mode));
    else
        return true;
    return false;
}
