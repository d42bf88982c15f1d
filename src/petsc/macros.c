/* What PETSc offers only as macros, as functions that Rust can call. */
#include <petscksp.h>
#include <petscsf.h>

#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
#error "Spindrift needs a PETSc built for real numbers in double precision"
#endif

MPI_Comm SpindriftCommWorld(void) { return PETSC_COMM_WORLD; }

MPI_Comm SpindriftCommSelf(void) { return PETSC_COMM_SELF; }

PetscErrorCode SpindriftEventBegin(PetscLogEvent event) { return PetscLogEventBegin(event, 0, 0, 0, 0); }

PetscErrorCode SpindriftEventEnd(PetscLogEvent event) { return PetscLogEventEnd(event, 0, 0, 0, 0); }

PetscErrorCode SpindriftAllocateIndices(size_t count, PetscInt **indices) { return PetscMalloc1(count, indices); }

/* Leaves the other tolerances as they are. */
PetscErrorCode SpindriftSetReduction(KSP solver, PetscReal reduction) {
  return KSPSetTolerances(solver, reduction, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT);
}

/* The declared type of the operation differs between releases. */
PetscErrorCode SpindriftShellSetMultiply(Mat matrix, PetscErrorCode (*multiply)(Mat, Vec, Vec)) {
  return MatShellSetOperation(matrix, MATOP_MULT, (void *)multiply);
}

/* The MPI type of so many bytes. PETSc copies a run of doubles fastest. */
int SpindriftUnitCreate(int bytes, MPI_Datatype *unit) {
  int doubles = bytes % (int)sizeof(double) == 0;
  int code = MPI_Type_contiguous(doubles ? bytes / (int)sizeof(double) : bytes, doubles ? MPI_DOUBLE : MPI_UNSIGNED_CHAR, unit);
  return code ? code : MPI_Type_commit(unit);
}

void SpindriftUnitDestroy(MPI_Datatype *unit) { MPI_Type_free(unit); }

PetscErrorCode SpindriftForestBroadcast(PetscSF forest, MPI_Datatype unit, const void *roots, void *leaves) {
  PetscErrorCode code = PetscSFBcastBegin(forest, unit, roots, leaves, MPI_REPLACE);
  return code ? code : PetscSFBcastEnd(forest, unit, roots, leaves, MPI_REPLACE);
}

PetscErrorCode SpindriftForestSum(PetscSF forest, const double *leaves, double *roots) {
  PetscErrorCode code = PetscSFReduceBegin(forest, MPI_DOUBLE, leaves, roots, MPI_SUM);
  return code ? code : PetscSFReduceEnd(forest, MPI_DOUBLE, leaves, roots, MPI_SUM);
}
