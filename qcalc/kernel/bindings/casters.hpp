// How values are converted from and to Python. _native.pyi describes the Python side.
#pragma once

#include <nanobind/nanobind.h>

#include "labels/constraints.hpp"
#include "support/poll.hpp"

namespace qcalc {

namespace nb = nanobind;

// Holds a Python buffer, which cannot be resized meanwhile.
class BufferView {
  public:
    BufferView() = default;
    BufferView(const BufferView&) = delete;
    ~BufferView() { PyBuffer_Release(&view); }

    // Returns false unless `object` is a buffer of whole, aligned items.
    template <class Item>
    bool borrow(nb::handle object, std::span<const Item>& items) {
        if (PyObject_GetBuffer(object.ptr(), &view, PyBUF_SIMPLE)) {
            PyErr_Clear();
            return false;
        }
        const bool aligned = view.len == 0 || uintptr_t(view.buf) % alignof(Item) == 0;
        if (!aligned || view.len % sizeof(Item) != 0) return false;
        items = {static_cast<const Item*>(view.buf), view.len / sizeof(Item)};
        return true;
    }

  private:
    Py_buffer view{};
};

}  // namespace qcalc

// A caster lives as long as the call whose argument it converts.
namespace nanobind::detail {

template <class Item>
struct type_caster<std::span<const Item>> {
    NB_TYPE_CASTER(std::span<const Item>, const_name("collections.abc.Buffer"))
    qcalc::BufferView view;

    bool from_python(handle buffer, uint8_t, cleanup_list*) noexcept {
        return view.borrow(buffer, value);
    }
};

template <>
struct type_caster<qcalc::Constraints> {
    NB_TYPE_CASTER(qcalc::Constraints, const_name("Packed"))
    qcalc::BufferView sources, targets, labels;

    bool from_python(handle packed, uint8_t = 0, cleanup_list* = nullptr) noexcept {
        return try_cast(getattr(packed, "width", none()), value.width) &&
               sources.borrow(getattr(packed, "source_bytes", none()), value.sources) &&
               targets.borrow(getattr(packed, "target_bytes", none()), value.targets) &&
               labels.borrow(getattr(packed, "label_bytes", none()), value.labels);
    }
};

// A `Vector` becomes the bytes of its items.
template <class Item>
struct type_caster<qcalc::Vector<Item>> {
    NB_TYPE_CASTER(qcalc::Vector<Item>, const_name("bytes"))

    static handle from_cpp(const Value& items, rv_policy, cleanup_list*) noexcept {
        const auto* bytes = reinterpret_cast<const char*>(items.data());
        return PyBytes_FromStringAndSize(bytes, items.size() * sizeof(Item));
    }
};

template <>
struct type_caster<qcalc::ConstraintList> {
    static constexpr auto Name = const_name("Packed");

    static handle from_cpp(const qcalc::ConstraintList& list, rv_policy, cleanup_list*) {
        const object packed = module_::import_("qcalc.model.packed").attr("Packed");
        return packed(list.width, list.sources, list.targets, list.labels).release();
    }
};

// Python handles signals whenever the poll calls `check`.
template <>
struct type_caster<qcalc::Poll> {
    NB_TYPE_CASTER(qcalc::Poll, const_name("Check"))

    bool from_python(handle check, uint8_t, cleanup_list*) noexcept {
        value.check = [check] {
            const gil_scoped_acquire gil;
            return cast<double>(check());
        };
        return true;
    }
};

}  // namespace nanobind::detail
