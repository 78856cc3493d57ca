/* Van der Pol's equation by CVODE's BDF methods, with the Jacobian supplied. Usage: cvode TOLERANCE. Prints JSON. */
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <stdlib.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <time.h>

static int slope(double t, N_Vector state, N_Vector result, void *data) {
  const double *y = NV_DATA_S(state);
  NV_Ith_S(result, 0) = y[1];
  NV_Ith_S(result, 1) = 1000 * (1 - y[0] * y[0]) * y[1] - y[0];
  return 0;
}

static int jacobian(double t, N_Vector state, N_Vector f, SUNMatrix result, void *data, N_Vector a, N_Vector b, N_Vector c) {
  const double *y = NV_DATA_S(state);
  SM_ELEMENT_D(result, 0, 0) = 0;
  SM_ELEMENT_D(result, 0, 1) = 1;
  SM_ELEMENT_D(result, 1, 0) = -2000 * y[0] * y[1] - 1;
  SM_ELEMENT_D(result, 1, 1) = 1000 * (1 - y[0] * y[0]);
  return 0;
}

static double integrate(SUNContext context, double tolerance) {
  N_Vector y = N_VNew_Serial(2, context);
  NV_Ith_S(y, 0) = 2;
  NV_Ith_S(y, 1) = 0;
  SUNMatrix matrix = SUNDenseMatrix(2, 2, context);
  SUNLinearSolver solver = SUNLinSol_Dense(y, matrix, context);
  void *cvode = CVodeCreate(CV_BDF, context);
  double t;
  if (CVodeInit(cvode, slope, 0, y) || CVodeSStolerances(cvode, tolerance, tolerance) || CVodeSetLinearSolver(cvode, solver, matrix) ||
      CVodeSetJacFn(cvode, jacobian) || CVodeSetMaxNumSteps(cvode, -1) || CVode(cvode, 2000, y, &t, CV_NORMAL) < 0)
    exit(1);
  double value = NV_Ith_S(y, 0);
  CVodeFree(&cvode);
  SUNLinSolFree(solver);
  SUNMatDestroy(matrix);
  N_VDestroy(y);
  return value;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return 1e3 * time.tv_sec + 1e-6 * time.tv_nsec;
}

static int ascending(const void *a, const void *b) { return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b); }

int main(int count, char **arguments) {
  SUNContext context;
  /* The null communicator is a pointer in SUNDIALS 6 and an integer in 7. */
  if (count != 2 || SUNContext_Create(0, &context)) return 1;
  double times[31], value = 0;
  for (int i = 0; i < 31; i++) {
    double start = now();
    value = integrate(context, atof(arguments[1]));
    times[i] = now() - start;
  }
  qsort(times, 31, sizeof *times, ascending);
  printf("{\"milliseconds\": %g, \"value\": %.17g, \"version\": \"%s\"}\n", times[15], value, SUNDIALS_VERSION);
  return SUNContext_Free(&context);
}
