// Every parser must give a result or an InputError for a damaged file, and never crash.
// For a longer run, set WHITTLE_MUTATIONS, and build with -fsanitize=address,undefined.
#include <catch2/catch.hpp>

#include <filesystem>
#include <random>

#include "io/files.hpp"
#include "io/formats/formats.hpp"
#include "io/matrix_file.hpp"
#include "io/outline/outline_file.hpp"
#include "io/outline/region.hpp"
#include "io/scratch_files.hpp"

using namespace whittle;

namespace {

void parse(const std::filesystem::path& path) {
  const std::string extension = path.extension();
  if (extension == ".mtx" || extension == ".petsc") {
    read_matrix(path);
  } else if (path.stem() == "outline") {
    region_within(read_outline({path}));
  } else if (extension == ".csv" || extension == ".dat" || extension == ".md" ||
             extension == ".npy") {
    read_table(path, {3, "-999"});
  } else {
    const MeshData mesh = read_mesh_file(path);
    for (const Polytope& cell : mesh.all_given()) {
      if (sorted(cell)[0] >= count_of(mesh.points) || corner_count(cell) <= mesh.dimension)
        FAIL("a cell is not sound");
    }
    if (is_text_table(path)) return;
    read_table(path);
    read_cell_table(path);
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

/// The samples, and of the valid files one for each path through a reader that those leave out.
std::vector<std::filesystem::path> files_to_damage() {
  const std::filesystem::path samples = WHITTLE_SAMPLES;
  std::vector<std::filesystem::path> paths(std::filesystem::directory_iterator(samples), {});
  for (const char* name :
       {"05_spatial_collection.xdmf", "09_polyline_mixed.xdmf", "11_partitioned.msh",
        "13_parallel.pvtu", "14_parametric.msh", "15_version_2_0.msh", "17_shell2_block.exo",
        "18_binary_seek.xdmf", "19_lzma_vtk.vtu", "21_thousands_point.csv"})
    paths.push_back(samples / "../valid" / name);
  return paths;
}

}  // namespace

TEST_CASE("Damaged files are read or refused", "[io]") {
  const char* wanted = std::getenv("WHITTLE_MUTATIONS");
  const int trials = wanted != nullptr ? std::atoi(wanted) : 1000;
  const ScratchFiles files;
  for (const std::string name : {"13_parallel_0.vtu", "13_parallel_1.vtu", "18_binary_seek.bin"})
    files.write(name, read_file(WHITTLE_SAMPLES "/../valid/" + name));
  for (const std::filesystem::path& sample : files_to_damage()) {
    CAPTURE(sample);
    const std::string whole = read_file(sample);
    REQUIRE_NOTHROW(parse(files.write(sample.filename(), whole)));
    std::mt19937_64 random(1);
    int refusals = 0;
    for (int trial = 0; trial < trials; ++trial) {
      try {
        parse(files.write(sample.filename(), mutated(whole, random)));
      } catch (const InputError&) {
        ++refusals;
      }
    }
    CHECK(refusals > 0);
  }
}
