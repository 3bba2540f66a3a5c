/* An FMI 2.0 importer that shares only the standard's headers with the exporter.

   It reads the FMUs and their operating points from job.bin, and writes their outputs to
   results.bin, first through Co-Simulation and then through Model Exchange. It then demands the
   same bits after loading and unloading, from many instances, and from several threads. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fmi2FunctionTypes.h"

#ifdef _WIN32
#include <windows.h>
#define open_library(path) ((void *)LoadLibraryA(path))
#define find(library, name) ((void *)GetProcAddress(library, name))
#define close_library(library) FreeLibrary(library)
typedef HANDLE Thread;
#define start(thread, work, data) (*(thread) = CreateThread(0, 0, (void *)(work), data, 0, 0))
#define join(thread) WaitForSingleObject(thread, INFINITE)
#else
#include <dlfcn.h>
#include <pthread.h>
#define open_library(path) dlopen(path, RTLD_NOW | RTLD_GLOBAL) /* lets FMUs' symbols clash */
#define find dlsym
#define close_library dlclose
typedef pthread_t Thread;
#define start(thread, work, data) (pthread_create(thread, NULL, work, data) == 0)
#define join(thread) pthread_join(thread, NULL)
#endif

enum { MOST = 512, CYCLES = 100, THREADS = 4, INSTANCES = 4 };

/* In job.bin, each is followed by its inputs, a row for a point. */
typedef struct {
    char path[256], guid[64];
    unsigned n_in, n_out, n_points, in[MOST], out[MOST];
} Job;

typedef struct {
    Job job;
    double *inputs, *outputs;
    void *library;
} Fmu;

static Fmu *fmus;
static unsigned n_fmus;

#define TEXT_OF(x) #x
#define LINE(x) TEXT_OF(x)
#define CHECK(condition) \
    if (!(condition)) fail("line " LINE(__LINE__) ": " #condition)
#define CALL(name, ...) ((name##TYPE *)find(f->library, #name))(__VA_ARGS__)
#define MUST(name, ...) CHECK(CALL(name, __VA_ARGS__) <= fmi2Warning)

static void fail(const char *message) {
    puts(message);
    exit(1);
}

static void logger(void *lines, fmi2String name, fmi2Status status, fmi2String category,
                   fmi2String message, ...) {
    CHECK(*name && *category && *message);
    if (lines)
        ++*(int *)lines;
    else if (status > fmi2Warning)
        puts(message);
}

static fmi2Component begin(const Fmu *f, fmi2Type type, int *lines) {
    fmi2CallbackFunctions callbacks = {logger, calloc, free, NULL, lines};
    fmi2Component c = CALL(fmi2Instantiate, "100%s%n", type, f->job.guid, NULL, &callbacks, 0, 0);
    CHECK(c);
    MUST(fmi2SetupExperiment, c, fmi2False, 0, 0, fmi2False, 0);
    MUST(fmi2EnterInitializationMode, c);
    MUST(fmi2ExitInitializationMode, c);
    if (type == fmi2ModelExchange) {
        fmi2EventInfo event;
        MUST(fmi2NewDiscreteStates, c, &event);
        CHECK(!event.newDiscreteStatesNeeded && !event.terminateSimulation);
        MUST(fmi2EnterContinuousTimeMode, c);
    }
    return c;
}

static void end(const Fmu *f, fmi2Component c) {
    MUST(fmi2Terminate, c);
    CALL(fmi2FreeInstance, c);
}

static void step(const Fmu *f, fmi2Component c, fmi2Type type, unsigned point, double *outputs) {
    const Job *job = &f->job;
    if (type == fmi2ModelExchange) MUST(fmi2SetTime, c, 60.0 * point);
    MUST(fmi2SetReal, c, job->in, job->n_in, f->inputs + point * job->n_in);
    if (type == fmi2CoSimulation) MUST(fmi2DoStep, c, 60.0 * point, 60.0, fmi2True);
    MUST(fmi2GetReal, c, job->out, job->n_out, outputs);
    if (type == fmi2ModelExchange) {
        fmi2Boolean event, stop;
        MUST(fmi2CompletedIntegratorStep, c, fmi2True, &event, &stop);
        CHECK(!event && !stop);
    }
}

static void step_again(const Fmu *f, fmi2Component c, fmi2Type type, unsigned point) {
    double outputs[MOST];
    point %= f->job.n_points;
    step(f, c, type, point, outputs);
    CHECK(!memcmp(outputs, f->outputs + point * f->job.n_out, f->job.n_out * sizeof(double)));
}

static void restore_and_differentiate(const Fmu *f, fmi2Component c) {
    fmi2FMUstate saved = NULL, read = NULL;
    size_t size;
    MUST(fmi2GetFMUstate, c, &saved);
    MUST(fmi2GetFMUstate, c, &saved);
    MUST(fmi2SerializedFMUstateSize, c, saved, &size);
    char *bytes = malloc(size + 1);
    MUST(fmi2SerializeFMUstate, c, saved, bytes + 1, size); /* a buffer need not be aligned */
    MUST(fmi2DeSerializeFMUstate, c, bytes + 1, size, &read);
    MUST(fmi2SetFMUstate, c, read);
    MUST(fmi2FreeFMUstate, c, &saved);
    MUST(fmi2FreeFMUstate, c, &read);
    free(bytes);
    double seed = 1, slopes[MOST];
    MUST(fmi2GetDirectionalDerivative, c, f->job.out, f->job.n_out, f->job.in, 1, &seed, slopes);
}

static void *interleave(void *first) {
    for (unsigned k = 0; k < n_fmus; k++) {
        const Fmu *f = &fmus[k];
        fmi2Component c[INSTANCES];
        for (int i = 0; i < INSTANCES; i++) c[i] = begin(f, i % 2, NULL);
        for (unsigned point = 0; point < f->job.n_points; point++)
            for (int i = 0; i < INSTANCES; i++)
                step_again(f, c[i], i % 2, point + i + (size_t)first);
        restore_and_differentiate(f, c[0]);
        for (int i = 0; i < INSTANCES; i++) end(f, c[i]);
    }
    return NULL;
}

/* As OpenModelica 1.25's wrapper calls an FMU in a loop, in a model with a homotopy(). */
static void replay_openmodelica(const Fmu *f) {
    const Job *job = &f->job;
    int lines = 0;
    double tried[MOST], outputs[MOST];
    fmi2CallbackFunctions callbacks = {logger, calloc, free, NULL, &lines};
    fmi2Component c =
        CALL(fmi2Instantiate, "block", fmi2ModelExchange, job->guid, NULL, &callbacks, 0, 0);
    MUST(fmi2GetReal, c, job->out, job->n_out, outputs);
    MUST(fmi2SetupExperiment, c, fmi2False, 0, 0, fmi2False, 0);
    for (int pass = 0; pass < 2; pass++) {
        MUST(fmi2EnterInitializationMode, c);
        MUST(fmi2ExitInitializationMode, c);
        for (unsigned i = 0; i < job->n_in; i++) {
            memcpy(tried, f->inputs, job->n_in * sizeof(double));
            tried[i] = pass ? 4.3 : -1e-6; /* no start value, and a starting fan */
            MUST(fmi2SetReal, c, job->in, job->n_in, tried);
            MUST(fmi2GetEventIndicators, c, NULL, 0);
            MUST(fmi2GetReal, c, job->out, job->n_out, outputs);
        }
    }
    CHECK(lines <= 1);
    fmi2EventInfo event;
    MUST(fmi2EnterEventMode, c);
    MUST(fmi2NewDiscreteStates, c, &event);
    MUST(fmi2EnterContinuousTimeMode, c);
    step_again(f, c, fmi2ModelExchange, 0);
    end(f, c);
}

/* Each mistake gets an error and a line in the log, on a fresh instance. */
#define REFUSED(type, name, ...)                                     \
    do {                                                             \
        int lines = 0;                                               \
        fmi2Component c = begin(f, type, &lines);                    \
        CHECK(CALL(name, c, __VA_ARGS__) == fmi2Error && lines > 0); \
        CHECK(CALL(name, NULL, __VA_ARGS__) == fmi2Error);           \
        CALL(fmi2FreeInstance, c);                                   \
    } while (0)

static void make_mistakes(const Fmu *f) {
    const fmi2ValueReference *in = f->job.in, *out = f->job.out, unknown = 4000000000u;
    double value = HUGE_VAL;
    char rubbish[8 * MOST] = "not a state";
    fmi2FMUstate state = NULL;
    REFUSED(fmi2CoSimulation, fmi2SetReal, in, 1, &value);
    REFUSED(fmi2CoSimulation, fmi2SetReal, &unknown, 1, &value);
    REFUSED(fmi2CoSimulation, fmi2SetReal, NULL, 1, &value);
    REFUSED(fmi2CoSimulation, fmi2SetReal, in, 1, NULL);
    REFUSED(fmi2CoSimulation, fmi2GetReal, &unknown, 1, &value);
    REFUSED(fmi2CoSimulation, fmi2GetReal, NULL, 1, &value);
    REFUSED(fmi2CoSimulation, fmi2GetReal, out, 1, NULL);
    REFUSED(fmi2CoSimulation, fmi2GetInteger, NULL, 1, NULL);
    REFUSED(fmi2CoSimulation, fmi2SetString, in, 1, NULL);
    REFUSED(fmi2CoSimulation, fmi2SetDebugLogging, fmi2True, 1, NULL);
    REFUSED(fmi2CoSimulation, fmi2GetFMUstate, NULL);
    REFUSED(fmi2CoSimulation, fmi2SetFMUstate, NULL);
    REFUSED(fmi2CoSimulation, fmi2SerializedFMUstateSize, NULL, NULL);
    REFUSED(fmi2CoSimulation, fmi2SerializeFMUstate, NULL, rubbish, sizeof rubbish);
    REFUSED(fmi2CoSimulation, fmi2DeSerializeFMUstate, rubbish, 3, &state);
    REFUSED(fmi2CoSimulation, fmi2DeSerializeFMUstate, rubbish, sizeof rubbish, &state);
    REFUSED(fmi2CoSimulation, fmi2GetDirectionalDerivative, out, 1, in, 1, NULL, &value);
    REFUSED(fmi2CoSimulation, fmi2GetDirectionalDerivative, &unknown, 1, in, 1, &value, &value);
    REFUSED(fmi2CoSimulation, fmi2GetRealStatus, fmi2LastSuccessfulTime, NULL);
    REFUSED(fmi2CoSimulation, fmi2SetTime, 1.0);
    REFUSED(fmi2ModelExchange, fmi2DoStep, 0.0, 1.0, fmi2True);
    REFUSED(fmi2ModelExchange, fmi2CompletedIntegratorStep, fmi2True, NULL, NULL);
    REFUSED(fmi2ModelExchange, fmi2GetDerivatives, NULL, 1);

    fmi2CallbackFunctions callbacks = {logger, NULL, NULL, NULL, &(int){0}}, none = {NULL};
    CHECK(!CALL(fmi2Instantiate, NULL, fmi2CoSimulation, f->job.guid, NULL, &callbacks, 0, 0));
    CHECK(!CALL(fmi2Instantiate, "a", fmi2CoSimulation, NULL, NULL, &callbacks, 0, 0));
    CHECK(!CALL(fmi2Instantiate, "a", fmi2CoSimulation, f->job.guid, NULL, NULL, 0, 0));
    CHECK(!CALL(fmi2Instantiate, "a", fmi2CoSimulation, f->job.guid, NULL, &none, 0, 0));
    CALL(fmi2FreeInstance, NULL);
}

static void read_and_run(Fmu *f, FILE *jobs, FILE *results) {
    Job *job = &f->job;
    CHECK(fread(job, sizeof *job, 1, jobs));
    size_t in_size = job->n_points * job->n_in * sizeof(double);
    size_t out_size = job->n_points * job->n_out * sizeof(double);
    f->inputs = malloc(in_size);
    f->outputs = malloc(out_size);
    CHECK(fread(f->inputs, in_size, 1, jobs));
    CHECK(f->library = open_library(job->path));
    const fmi2Type types[] = {fmi2CoSimulation, fmi2ModelExchange};
    for (int i = 0; i < 2; i++) {
        fmi2Component c = begin(f, types[i], NULL);
        for (unsigned point = 0; point < job->n_points; point++)
            step(f, c, types[i], point, f->outputs + point * job->n_out);
        end(f, c);
        CHECK(fwrite(f->outputs, out_size, 1, results));
    }
}

static int run(void) {
    FILE *jobs = fopen("job.bin", "rb"), *results = fopen("results.bin", "wb");
    CHECK(jobs && results && fread(&n_fmus, sizeof n_fmus, 1, jobs));
    fmus = calloc(n_fmus, sizeof *fmus);
    for (unsigned k = 0; k < n_fmus; k++) read_and_run(&fmus[k], jobs, results);
    fclose(jobs);
    fclose(results);

    Thread threads[THREADS];
    for (size_t i = 0; i < THREADS; i++) CHECK(start(&threads[i], interleave, (void *)i));
    for (size_t i = 0; i < THREADS; i++) join(threads[i]);
    for (unsigned k = 0; k < n_fmus; k++) replay_openmodelica(&fmus[k]);
    for (unsigned k = 0; k < n_fmus; k++) make_mistakes(&fmus[k]);
    for (unsigned k = 0; k < n_fmus; k++) close_library(fmus[k].library);

    for (unsigned cycle = 0; cycle < CYCLES; cycle++) {
        Fmu *f = &fmus[cycle % n_fmus];
        CHECK(f->library = open_library(f->job.path));
        fmi2Component c = begin(f, fmi2CoSimulation, NULL);
        step_again(f, c, fmi2CoSimulation, cycle);
        end(f, c);
        close_library(f->library);
    }
    for (unsigned k = 0; k < n_fmus; k++) free(fmus[k].inputs), free(fmus[k].outputs);
    free(fmus);
    return 0;
}

#ifdef _WIN32
void mainCRTStartup(void) { exit(run()); } /* built without MinGW's slow-to-compile runtime */
#else
int main(void) { return run(); }
#endif
