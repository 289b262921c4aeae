#pragma once

#include <hdf5.h>

#include <utility>

namespace whittle {

/// Owns an HDF5 identifier of any kind.
class Hdf5Object {
 public:
  /// While one lives, HDF5 prints no reports of its own.
  class Quiet {
   public:
    Quiet() {
      H5Eget_auto2(H5E_DEFAULT, &report_, &data_);
      H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    }
    Quiet(const Quiet&) = delete;
    Quiet& operator=(const Quiet&) = delete;
    ~Quiet() { H5Eset_auto2(H5E_DEFAULT, report_, data_); }

   private:
    H5E_auto2_t report_ = nullptr;
    void* data_ = nullptr;
  };

  explicit Hdf5Object(hid_t id) : id_(id) {}
  Hdf5Object(const Hdf5Object&) = delete;
  Hdf5Object& operator=(const Hdf5Object&) = delete;
  ~Hdf5Object() { close(); }

  operator hid_t() const { return id_; }
  bool valid() const { return id_ >= 0; }

  /// Whether it could be.
  bool close() { return valid() && H5Idec_ref(std::exchange(id_, H5I_INVALID_HID)) >= 0; }

 private:
  hid_t id_;
};

}  // namespace whittle
