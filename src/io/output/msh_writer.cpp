// Gmsh's format 2.2, with a view for each field.
#include "io/gmsh_text.hpp"
#include "io/output/writer.hpp"

namespace whittle {
namespace {

class MshWriter : public Writer {
 public:
  explicit MshWriter(Task task) : task_(std::move(task)) {
    task_.file.write(gmsh_file({task_.sites, {}, {}}));
  }

  void add(const std::vector<double>& field) override {
    const std::string section = task_.sites.on_cells ? "ElementData\n" : "NodeData\n";
    std::ostringstream text = exact_stream();
    text << '$' << section << "1\n\"" << task_.names[written_++] << "\"\n1\n0\n3\n0\n1\n"
         << field.size() << '\n';
    for (std::size_t site = 0; site < field.size(); ++site)
      text << site + 1 << ' ' << field[site] << '\n';
    task_.file.write(text.str() + "$End" + section);
  }

  void finish() override {}

 private:
  Task task_;
  std::size_t written_ = 0;
};

}  // namespace

std::unique_ptr<Writer> make_msh_writer(const Writer::Task& task) {
  return std::make_unique<MshWriter>(task);
}

}  // namespace whittle
