/* What PETSc offers only as macros, as functions that Rust can call. */
#include <petscksp.h>

#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
#error "Spindrift needs a PETSc built for real numbers in double precision"
#endif

MPI_Comm SpindriftCommWorld(void) { return PETSC_COMM_WORLD; }

MPI_Comm SpindriftCommSelf(void) { return PETSC_COMM_SELF; }

PetscErrorCode SpindriftEventBegin(PetscLogEvent event) { return PetscLogEventBegin(event, 0, 0, 0, 0); }

PetscErrorCode SpindriftEventEnd(PetscLogEvent event) { return PetscLogEventEnd(event, 0, 0, 0, 0); }

PetscErrorCode SpindriftAllocateIndices(size_t count, PetscInt **indices) { return PetscMalloc1(count, indices); }

/* The declared type of the operation differs between releases. */
PetscErrorCode SpindriftShellSetMultiply(Mat matrix, PetscErrorCode (*multiply)(Mat, Vec, Vec)) {
  return MatShellSetOperation(matrix, MATOP_MULT, (void *)multiply);
}
