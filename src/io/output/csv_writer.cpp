#include <charconv>

#include "io/output/writer.hpp"

namespace whittle {
namespace {

/// The shortest text that reads back as the same number.
void append(std::string& line, double value) {
  std::array<char, 32> buffer{','};
  line.append(buffer.data(), std::to_chars(buffer.data() + 1, buffer.end(), value).ptr);
}

/// Fields arrive as columns and leave as rows, so they wait in a second file.
class CsvWriter : public Writer {
 public:
  explicit CsvWriter(Task task) : task_(std::move(task)), spool_(task_.file.path()) {}

  void add(const std::vector<double>& field) override { spool_.write_records(field); }

  void finish() override {
    constexpr std::size_t values_in_memory = 1 << 21;
    const Sites& sites = task_.sites;
    const std::size_t rows = sites.tags.size();
    const std::size_t fields = task_.names.size();
    task_.file.write(sites.tag_name);
    for (int axis = 0; axis < sites.space_dimension; ++axis)
      task_.file.write("," + sites.axis_name(axis));
    for (std::size_t field = 0; field < fields; ++field) task_.file.write("," + task_.names[field]);
    task_.file.write("\n");

    const std::size_t band = std::max<std::size_t>(1, std::min(rows, values_in_memory / fields));
    std::vector<double> values(band * fields);
    for (std::size_t first = 0; first < rows; first += band) {
      const std::size_t count = std::min(band, rows - first);
      for (std::size_t field = 0; field < fields; ++field) {
        spool_.read_back((field * rows + first) * sizeof(double), &values[field * band],
                         count * sizeof(double));
      }
      for (std::size_t row = 0; row < count; ++row) {
        std::string line = std::to_string(sites.tags[first + row]);
        const Point position = sites.position(first + row);
        for (int axis = 0; axis < sites.space_dimension; ++axis) append(line, position[axis]);
        for (std::size_t field = 0; field < fields; ++field)
          append(line, values[field * band + row]);
        task_.file.write(line += '\n');
      }
    }
  }

 private:
  Task task_;
  OutputFile spool_;
};

}  // namespace

std::unique_ptr<Writer> make_csv_writer(const Writer::Task& task) {
  return std::make_unique<CsvWriter>(task);
}

}  // namespace whittle
