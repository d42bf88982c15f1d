// Preloaded into a run, this counts rank 0's global reductions and messages, those of PETSc and hypre included.

#include <mpi.h>
#include <stdio.h>

// That of src/mesh/halo.rs.
enum { HALO_TAG = 1 };

static long reductions, halo_messages, other_messages;

int MPI_Allreduce(const void *own, void *all, int count, MPI_Datatype type, MPI_Op operation, MPI_Comm ranks) {
  reductions++;
  return PMPI_Allreduce(own, all, count, type, operation, ranks);
}

int MPI_Isend(const void *values, int count, MPI_Datatype type, int to, int tag, MPI_Comm ranks, MPI_Request *request) {
  *(tag == HALO_TAG && ranks == MPI_COMM_WORLD && type == MPI_UINT8_T ? &halo_messages : &other_messages) += 1;
  return PMPI_Isend(values, count, type, to, tag, ranks, request);
}

int MPI_Finalize(void) {
  int rank;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank == 0) fprintf(stderr, "counted %ld %ld %ld\n", reductions, halo_messages, other_messages);
  return PMPI_Finalize();
}
