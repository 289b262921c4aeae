#include "io/gmsh_program.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "io/formats/formats.hpp"
#include "support/text.hpp"
#include "whittle/error.hpp"

namespace whittle {
namespace {

class ScratchFolder {
 public:
  ScratchFolder() {
    std::error_code error;
    const std::filesystem::path parent = std::filesystem::temp_directory_path(error);
    path_ = (error ? "/tmp" : parent) / "whittle-XXXXXX";
    if (mkdtemp(path_.data()) == nullptr) {
      throw Error("cannot make a temporary folder for Gmsh: " + std::string(std::strerror(errno)));
    }
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::string& path() const { return path_; }
  std::string operator/(const std::string& name) const { return path_ + "/" + name; }

  void write(const std::string& name, const std::string& content) const {
    if (!(std::ofstream(*this / name) << content << std::flush)) {
      throw Error("cannot write Gmsh's input in " + path_);
    }
  }

 private:
  std::string path_;
};

/// Without MPI's variables, which would make a Gmsh built with MPI try to join this job, and with
/// a home that has no saved preferences.
std::vector<std::string> environment_for(const ScratchFolder& folder) {
  std::vector<std::string> variables{"GMSH_HOME=" + folder.path()};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::array<const char*, 5> unwanted{"OMPI_", "PMIX_", "PMI_",
                                              "GMSH_HOME=", "PETSC_OPTIONS"};
    if (std::none_of(unwanted.begin(), unwanted.end(),
                     [&](const char* start) { return starts_with(*entry, start); })) {
      variables.emplace_back(*entry);
    }
  }
  return variables;
}

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1, nullptr);
  for (std::size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();
  return pointers;
}

bool run(std::vector<std::string> arguments, std::vector<std::string> environment,
         const std::string& log) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  pid_t child = 0;
  const int error = posix_spawnp(&child, "gmsh", &actions, nullptr, pointers_to(arguments).data(),
                                 pointers_to(environment).data());
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    throw InputError("this needs the program gmsh on the PATH (" +
                     std::string(std::strerror(error)) +
                     "); on Debian, install it with: apt-get install gmsh");
  }
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

std::string first_error_in(const std::string& log) {
  std::ifstream lines(log);
  for (std::string line; std::getline(lines, line);) {
    if (starts_with(line, "Error")) return ": " + quote(trim(line.substr(line.find(':') + 1)));
  }
  return {};
}

}  // namespace

MeshData run_gmsh(int dimension, const std::string& script,
                  const std::map<std::string, std::string>& further_files) {
  const ScratchFolder folder;
  folder.write("input.geo", script);
  for (const auto& [name, content] : further_files) folder.write(name, content);
  const bool succeeded =
      run({"gmsh", folder / "input.geo", "-" + std::to_string(dimension), "-nt", "1", "-v", "2",
           "-format", "msh22", "-bin", "-o", folder / "output.msh"},
          environment_for(folder), folder / "log");
  const std::string complaint = first_error_in(folder / "log");
  if (!succeeded || !complaint.empty()) throw Error("Gmsh failed" + complaint);
  return read_gmsh(folder / "output.msh");
}

}  // namespace whittle
