// Each rank writes its own rows of each array in one HDF5 file; the first rank writes the XML.
#include <filesystem>
#include <optional>

#include "io/files.hpp"
#include "io/hdf5.hpp"
#include "io/output/sink.hpp"
#include "mesh/polytopes.hpp"
#include "petsc/communication.hpp"

namespace whittle {
namespace {

std::string escaped(const std::string& text) {
  std::string result;
  for (const char letter : text)
    result += letter == '&'   ? "&amp;"
              : letter == '<' ? "&lt;"
              : letter == '>' ? "&gt;"
                              : std::string(1, letter);
  return result;
}

struct Shape {
  const char* name;
  std::int64_t number;
};

Shape shape_of(int dimension, int corners) {
  constexpr std::array<Shape, 8> shapes{{{"Polyvertex", 1},
                                         {"Polyline", 2},
                                         {"Triangle", 4},
                                         {"Tetrahedron", 6},
                                         {"Quadrilateral", 5},
                                         {"Pyramid", 7},
                                         {"Wedge", 8},
                                         {"Hexahedron", 9}}};
  return shapes[shape_index(dimension, corners)];
}

class XdmfSink : public Sink {
 public:
  XdmfSink(MPI_Comm comm, const std::string& path)
      : comm_(comm), heavy_path_(files_of_output(path).back()) {
    if (std::filesystem::path(path).filename().string().find(':') != std::string::npos) {
      throw InputError("the name " + quote_path(path) + " has a colon, which XDMF reserves");
    }
    on_first_rank(comm_, [&] {
      xml_.emplace(path);
      heavy_.emplace(heavy_path_);
    });
  }

  bool is_parallel() const override { return true; }
  bool needs_cells() const override { return true; }

  void begin(const Sites& sites, const FieldNames& names) override {
    names_ = names;
    centre_ = sites.on_cells ? "Cell" : "Node";
    reserve_space(sites);
    open();
    write_xml(
        "<?xml version=\"1.0\"?>\n<Xdmf Version=\"3.0\">\n<Domain>\n<Grid Name=\"mesh\" "
        "GridType=\"Uniform\">\n");
    write_topology(sites);
    const int width = std::max(sites.space_dimension, 2);
    std::vector<double> coordinates;
    for (const Point& point : sites.points)
      coordinates.insert(coordinates.end(), point.begin(), point.begin() + width);
    write_xml(std::string("<Geometry GeometryType=\"") + (width == 2 ? "XY" : "XYZ") + "\">" +
              write_array("points", coordinates, width) + "</Geometry>\n");
  }

  void add(const std::vector<double>& field) override {
    const std::string name = names_[written_++];
    write_xml("<Attribute Name=\"" + name + "\" AttributeType=\"Scalar\" Center=\"" + centre_ +
              "\">" + write_array(name, field, 0) + "</Attribute>\n");
  }

  void finish() override {
    require(file_->close());
    write_xml("</Grid>\n</Domain>\n</Xdmf>\n");
    on_first_rank(comm_, [&] { xml_->close(); });
  }

  void commit() override {
    on_first_rank(comm_, [&] {
      heavy_->commit();
      xml_->commit();
    });
  }

 private:
  void require(bool success) const {
    if (any_rank(comm_, !success))
      throw Error("writing " + quote_path(heavy_path_) + " failed; the disk may be full");
  }

  void write_xml(const std::string& text) {
    on_first_rank(comm_, [&] { xml_->write(text); });
  }

  /// HDF5 does not recover from a failed write, so a lack of space is found before it starts.
  void reserve_space(const Sites& sites) {
    constexpr double bytes_per_array = 1000;
    const double numbers = 3.0 * sites.points.size() +
                           (sites.polytopes.empty() ? 4.0 : 9.0) * sites.given_count() +
                           static_cast<double>(sites.tags.size()) * names_.size();
    const double bytes =
        sizeof(double) * reduce(comm_, numbers, MPI_SUM) + bytes_per_array * (names_.size() + 10);
    bool fits = true;
    on_first_rank(comm_, [&] { fits = heavy_->has_room_for(bytes); });
    require(fits);
  }

  void open() {
    std::string path = heavy_ ? heavy_->temporary_path() : "";
    broadcast_range(comm_, path);
    const Hdf5Object access(H5Pcreate(H5P_FILE_ACCESS));
    if (size_of(comm_) > 1) H5Pset_fapl_mpio(access, comm_, MPI_INFO_NULL);
    file_.emplace(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access));
    require(file_->valid());
  }

  void write_topology(const Sites& sites) {
    std::array<int, 2> extremes{-8, 1};  // Minus the fewest corners, and the most.
    for (std::size_t cell = 0; cell < sites.given_count(); ++cell) {
      const int corners = corner_count(sites.given(cell));
      extremes = {std::max(extremes[0], -corners), std::max(extremes[1], corners)};
    }
    reduce_each(comm_, extremes, MPI_MAX);
    const bool mixed = -extremes[0] < extremes[1];
    const int corners = std::max(extremes[1], sites.corners_per_cell());
    std::vector<std::int64_t> nodes;
    for (const Polytope& cell : sites.all_given()) {
      if (mixed) nodes.push_back(shape_of(sites.dimension, corner_count(cell)).number);
      nodes.insert(nodes.end(), cell.begin(), cell.begin() + corner_count(cell));
    }
    const std::int64_t cells =
        reduce(comm_, static_cast<std::int64_t>(sites.given_count()), MPI_SUM);
    const std::string shape = mixed ? "Mixed"
                                    : shape_of(sites.dimension, corners).name +
                                          ("\" NodesPerElement=\"" + std::to_string(corners));
    write_xml("<Topology TopologyType=\"" + shape + "\" NumberOfElements=\"" +
              std::to_string(cells) + "\">" + write_array("cells", nodes, mixed ? 0 : corners) +
              "</Topology>\n");
  }

  /// With one axis if the width is 0. Gives the DataItem that refers to it.
  template <class Number>
  std::string write_array(const std::string& name, const std::vector<Number>& own, int width) {
    constexpr bool real = std::is_same_v<Number, double>;
    const hid_t type = real ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64;
    const auto rows = static_cast<std::int64_t>(own.size() / std::max(width, 1));
    const auto pair = [](std::int64_t first, int second) {
      return std::array{static_cast<hsize_t>(first), static_cast<hsize_t>(second)};
    };
    const auto whole = pair(reduce(comm_, rows, MPI_SUM), width);
    const auto start = pair(sum_before(comm_, rows), 0);
    const auto count = pair(rows, width);
    const int axes = width > 0 ? 2 : 1;

    const Hdf5Object file_space(H5Screate_simple(axes, whole.data(), nullptr));
    const Hdf5Object own_space(H5Screate_simple(axes, count.data(), nullptr));
    const Hdf5Object dataset(
        H5Dcreate2(*file_, name.c_str(), type, file_space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    require(dataset.valid() &&
            (rows == 0 ||
             (H5Sselect_hyperslab(file_space, H5S_SELECT_SET, start.data(), nullptr, count.data(),
                                  nullptr) >= 0 &&
              H5Dwrite(dataset, type, own_space, file_space, H5P_DEFAULT, own.data()) >= 0)));
    return "<DataItem Dimensions=\"" + std::to_string(whole[0]) +
           (width > 0 ? " " + std::to_string(width) : "") + "\" DataType=\"" +
           (real ? "Float" : "Int") + "\" Precision=\"8\" Format=\"HDF\">" +
           escaped(std::filesystem::path(heavy_path_).filename()) + ":/" + name + "</DataItem>";
  }

  MPI_Comm comm_;
  std::string heavy_path_;
  Hdf5Object::Quiet quiet_;
  std::optional<OutputFile> xml_;
  std::optional<OutputFile> heavy_;
  std::optional<Hdf5Object> file_;
  FieldNames names_;
  std::string centre_;
  std::size_t written_ = 0;
};

}  // namespace

std::unique_ptr<Sink> make_xdmf_sink(MPI_Comm comm, const std::string& path) {
  return std::make_unique<XdmfSink>(comm, path);
}

}  // namespace whittle
