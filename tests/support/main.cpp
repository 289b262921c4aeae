// Arguments before "--" go to Catch2, and those after it to PETSc.
#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>
#include <petscsys.h>

int main(int count, char** words) {
  char** separator = std::find(words, words + count, std::string("--"));
  std::vector<char*> options{words[0]};
  options.insert(options.end(), std::min(separator + 1, words + count), words + count);
  int option_count = static_cast<int>(options.size());
  options.push_back(nullptr);
  char** option_words = options.data();
  if (PetscInitialize(&option_count, &option_words, nullptr, nullptr) != 0) return 1;
  if (PetscPushErrorHandler(&PetscReturnErrorHandler, nullptr) != 0) return 1;
  const int failures = Catch::Session().run(static_cast<int>(separator - words), words);
  // After a failure the other ranks may be waiting in a collective call.
  if (failures > 0) MPI_Abort(PETSC_COMM_WORLD, 1);
  return PetscPopErrorHandler() != 0 || PetscFinalize() != 0 ? 1 : 0;
}
