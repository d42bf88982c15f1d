// Preloaded into a run, this counts rank 0's global reductions and messages, those of PETSc and hypre included.

#include <mpi.h>
#include <stdio.h>

// Those of src/mesh/halo.rs, after an index for all other messages.
enum { OTHER, BLOCKING_TAG, OVERLAPPED_TAG };

static long reductions, messages[3];

int MPI_Allreduce(const void *own, void *all, int count, MPI_Datatype type, MPI_Op operation, MPI_Comm ranks) {
  reductions++;
  return PMPI_Allreduce(own, all, count, type, operation, ranks);
}

int MPI_Isend(const void *values, int count, MPI_Datatype type, int to, int tag, MPI_Comm ranks, MPI_Request *request) {
  int is_ours = (tag == BLOCKING_TAG || tag == OVERLAPPED_TAG) && ranks == MPI_COMM_WORLD && type == MPI_UINT8_T;
  messages[is_ours ? tag : OTHER]++;
  return PMPI_Isend(values, count, type, to, tag, ranks, request);
}

int MPI_Finalize(void) {
  int rank;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank == 0)
    fprintf(stderr, "counted %ld %ld %ld %ld\n", reductions, messages[BLOCKING_TAG], messages[OVERLAPPED_TAG],
            messages[OTHER]);
  return PMPI_Finalize();
}
