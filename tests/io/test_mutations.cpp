// Every parser must give a result or an InputError for a damaged file, and never crash.
// For a longer run, set WHITTLE_MUTATIONS, and build with -fsanitize=address,undefined.
#include <catch2/catch.hpp>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <random>

#include "io/files.hpp"
#include "io/formats/formats.hpp"
#include "io/matrix_file.hpp"

using namespace whittle;

namespace {

void parse(const std::filesystem::path& path) {
  const std::string extension = path.extension();
  if (extension == ".mtx" || extension == ".petsc") {
    read_matrix(path);
  } else if (extension == ".csv" || extension == ".npy") {
    read_table(path);
  } else {
    const MeshData mesh = read_mesh_file(path);
    for (const Polytope& cell : mesh.all_given()) {
      if (sorted(cell)[0] >= count_of(mesh.points) || corner_count(cell) <= mesh.dimension)
        FAIL("a cell is not sound");
    }
    if (extension == ".vtu" || extension == ".xdmf") read_table(path);
  }
}

std::string mutated(std::string bytes, std::mt19937_64& random) {
  using namespace std::string_literals;
  const std::vector<std::string> pieces{
      "",   "-1", "0", "9", "99999999999",      "2147483647",       "nan",      "1e308", " ",
      "\n", "\"", "<", ",", "\xff\xff\xff\x7f", "\xff\xff\xff\xff", "\0\0\0\0"s};
  for (auto changes = 1 + random() % 3; changes > 0 && !bytes.empty(); --changes) {
    const std::size_t at = random() % bytes.size();
    const std::string& piece = pieces[random() % pieces.size()];
    switch (random() % 8) {
      case 0:
        bytes.resize(at);
        break;
      case 1:
        bytes.insert(at, bytes.substr(random() % bytes.size(), random() % 40));
        break;
      case 2:
      case 3:
        bytes[at] = static_cast<char>(random());
        break;
      default:
        bytes.replace(at, random() % 2 == 0 ? piece.size() : random() % 3, piece);
    }
  }
  return bytes;
}

}  // namespace

TEST_CASE("Damaged files are read or refused", "[io]") {
  const char* wanted = std::getenv("WHITTLE_MUTATIONS");
  const int trials = wanted != nullptr ? std::atoi(wanted) : 1000;
  for (const auto& sample : std::filesystem::directory_iterator(WHITTLE_SAMPLES)) {
    CAPTURE(sample.path());
    REQUIRE_NOTHROW(parse(sample.path()));
    const std::string whole = read_file(sample.path());
    const auto path = std::filesystem::temp_directory_path() /
                      (std::to_string(getpid()) + "-" + sample.path().filename().string());
    std::mt19937_64 random(1);
    int refusals = 0;
    for (int trial = 0; trial < trials; ++trial) {
      std::ofstream(path, std::ios::binary) << mutated(whole, random);
      try {
        parse(path);
      } catch (const InputError&) {
        ++refusals;
      }
    }
    std::filesystem::remove(path);
    CHECK(refusals > 0);
  }
}
