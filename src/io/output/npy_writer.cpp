#include "io/output/writer.hpp"

namespace whittle {
namespace {

class NpyWriter : public Writer {
 public:
  explicit NpyWriter(const Task& task) : file_(task.file) {
    constexpr std::size_t preamble = 10;
    constexpr std::size_t header_end = 128;
    std::string header = "{'descr': '<f8', 'fortran_order': False, 'shape': (" +
                         std::to_string(task.names.size()) + ", " +
                         std::to_string(task.sites.tags.size()) + "), }";
    header.resize(header_end - preamble - 1, ' ');
    file_.write("\x93NUMPY");
    file_.write_records(std::vector<std::uint8_t>{1, 0, header_end - preamble, 0});
    file_.write(header + "\n");
  }

  void add(const std::vector<double>& field) override { file_.write_records(field); }
  void finish() override {}

 private:
  OutputFile& file_;
};

}  // namespace

std::unique_ptr<Writer> make_npy_writer(const Writer::Task& task) {
  return std::make_unique<NpyWriter>(task);
}

}  // namespace whittle
