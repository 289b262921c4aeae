#include "io/output/sink.hpp"

#include "io/files.hpp"
#include "petsc/error.hpp"
#include "petsc/options.hpp"

namespace whittle {
namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the writers declare little-endian data");

using WriterMaker = std::unique_ptr<Writer> (*)(const Writer::Task& task);

class FirstRankSink : public Sink {
 public:
  FirstRankSink(MPI_Comm comm, const std::string& path, WriterMaker maker,
                std::optional<double> cell_size)
      : comm_(comm), maker_(maker), cell_size_(cell_size) {
    on_first_rank(comm_, [&] { file_.emplace(path); });
  }

  bool is_parallel() const override { return false; }
  bool needs_cells() const override {
    return maker_ != &make_csv_writer && maker_ != &make_npy_writer;
  }
  bool is_map() const override {
    return maker_ == &make_png_writer || maker_ == &make_asc_writer ||
           maker_ == &make_netcdf_writer;
  }

  void begin(const Sites& sites, const FieldNames& names) override {
    on_first_rank(comm_, [&] { writer_ = maker_({*file_, sites, names, cell_size_}); });
  }

  void add(const std::vector<double>& field) override {
    on_first_rank(comm_, [&] { writer_->add(field); });
  }

  void finish() override {
    on_first_rank(comm_, [&] {
      writer_->finish();
      file_->close();
    });
  }

  void commit() override {
    on_first_rank(comm_, [&] {
      writer_->commit();
      file_->commit();
    });
  }

 private:
  MPI_Comm comm_;
  WriterMaker maker_;
  std::optional<double> cell_size_;
  std::optional<OutputFile> file_;
  std::unique_ptr<Writer> writer_;
};

}  // namespace

bool is_raster(const std::string& path) {
  return extension_of(path) == ".asc" || extension_of(path) == ".nc";
}

std::vector<std::string> files_of_output(const std::string& path) {
  if (!is_xdmf(path)) return {path};
  return {path, path.substr(0, path.rfind('.')) + ".h5"};
}

std::unique_ptr<Sink> make_sink(MPI_Comm comm, const std::string& path,
                                std::optional<double> cell_size) {
  if (is_xdmf(path)) return make_xdmf_sink(comm, path);
  const Names<WriterMaker> makers{{".vtu", &make_vtu_writer},  {".csv", &make_csv_writer},
                                  {".npy", &make_npy_writer},  {".png", &make_png_writer},
                                  {".msh", &make_msh_writer},  {".asc", &make_asc_writer},
                                  {".nc", &make_netcdf_writer}};
  std::vector<std::string> extensions{".xdmf"};
  for (const auto& [extension, maker] : makers) {
    if (extension == extension_of(path))
      return std::make_unique<FirstRankSink>(comm, path, maker, cell_size);
    extensions.push_back(extension);
  }
  throw InputError("the output " + quote_path(path) + " must end in one of " +
                   join(extensions, ", "));
}

}  // namespace whittle
