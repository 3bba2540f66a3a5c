/* The least importer that is not a Python program: it prints one output, and exits.
   Usage: python_host LIBRARY RESOURCE_URI VALUE_REFERENCE [unload] */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

#include "fmi2Functions.h"

#define CALL(name) ((fmi2##name##TYPE *)dlsym(library, "fmi2" #name))

static void ignore(void *environment, fmi2String name, fmi2Status status, fmi2String category,
                   fmi2String text, ...) {}

int main(int count, char **arguments) {
    void *library = dlopen(arguments[1], RTLD_NOW);
    if (!library) return fprintf(stderr, "%s\n", dlerror()), 1;
    fmi2CallbackFunctions callbacks = {ignore, calloc, free};
    void *fmu = CALL(Instantiate)("host", fmi2CoSimulation, "", arguments[2], &callbacks, 0, 0);
    fmi2ValueReference wanted = atoi(arguments[3]);
    double value;
    if (!fmu || CALL(SetupExperiment)(fmu, 0, 0, 0, 0, 0) || CALL(EnterInitializationMode)(fmu) ||
        CALL(ExitInitializationMode)(fmu) || CALL(DoStep)(fmu, 0, 60, 1) ||
        CALL(GetReal)(fmu, &wanted, 1, &value) || CALL(Terminate)(fmu))
        return 2;
    printf("%.17g\n", value);
    fflush(stdout);
    CALL(FreeInstance)(fmu);
    return count > 4 ? dlclose(library) : 0;
}
