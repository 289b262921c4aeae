// VTK's XML format with arrays in base64, which keeps the file well-formed XML.
#include <cstring>

#include "io/output/writer.hpp"
#include "mesh/polytopes.hpp"

namespace whittle {
namespace {

template <class Record>
std::string encoded(const std::vector<Record>& records) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const std::uint64_t length = records.size() * sizeof(Record);
  const std::size_t total = sizeof(length) + length;
  std::vector<unsigned char> bytes(total + 2, 0);
  std::memcpy(bytes.data(), &length, sizeof(length));
  if (length > 0) std::memcpy(bytes.data() + sizeof(length), records.data(), length);

  std::string text((total + 2) / 3 * 4, '=');
  for (std::size_t group = 0; 3 * group < total; ++group) {
    const unsigned bits =
        bytes[3 * group] << 16U | bytes[3 * group + 1] << 8U | bytes[3 * group + 2];
    for (std::size_t i = 0; i < 4; ++i) text[4 * group + i] = digits[bits >> (18 - 6 * i) & 63U];
  }
  const std::size_t padding = (3 - total % 3) % 3;
  return text.replace(text.size() - padding, padding, padding, '=');
}

std::uint8_t vtk_type(int dimension, int corners) {
  return std::array<std::uint8_t, 8>{1, 3, 5, 10, 9, 14, 13, 12}[shape_index(dimension, corners)];
}

class VtuWriter : public Writer {
 public:
  explicit VtuWriter(Task task)
      : task_(std::move(task)), section_(task_.sites.on_cells ? "CellData" : "PointData") {
    const Sites& sites = task_.sites;
    task_.file.write(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
        "byte_order=\"LittleEndian\" header_type=\"UInt64\">\n<UnstructuredGrid>\n"
        "<Piece NumberOfPoints=\"" +
        std::to_string(sites.points.size()) + "\" NumberOfCells=\"" +
        std::to_string(sites.given_count()) + "\">\n<Points>\n");
    write_array("Float64", "Points", sites.points, " NumberOfComponents=\"3\"");

    std::vector<std::int64_t> corners;
    std::vector<std::int64_t> ends;
    std::vector<std::uint8_t> types;
    for (Polytope cell : sites.all_given()) {
      const int count = corner_count(cell);
      if (count == 6)
        cell = reflected(sites.dimension, cell);  // VTK's wedge is Gmsh's mirror image.
      corners.insert(corners.end(), cell.begin(), cell.begin() + count);
      ends.push_back(static_cast<std::int64_t>(corners.size()));
      types.push_back(vtk_type(sites.dimension, count));
    }
    task_.file.write("</Points>\n<Cells>\n");
    write_array("Int64", "connectivity", corners);
    write_array("Int64", "offsets", ends);
    write_array("UInt8", "types", types);
    task_.file.write("</Cells>\n<" + section_ + " Scalars=\"" + task_.names[0] + "\">\n");
  }

  void add(const std::vector<double>& field) override {
    write_array("Float64", task_.names[written_++], field);
  }

  void finish() override {
    task_.file.write("</" + section_ + ">\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
  }

 private:
  template <class Record>
  void write_array(const std::string& type, const std::string& name,
                   const std::vector<Record>& records, const std::string& more = "") {
    task_.file.write("<DataArray type=\"" + type + "\" Name=\"" + name + "\"" + more +
                     " format=\"binary\">\n");
    task_.file.write(encoded(records));
    task_.file.write("\n</DataArray>\n");
  }

  Task task_;
  std::string section_;
  std::size_t written_ = 0;
};

}  // namespace

std::unique_ptr<Writer> make_vtu_writer(const Writer::Task& task) {
  return std::make_unique<VtuWriter>(task);
}

}  // namespace whittle
