//! An XDMF file, with which ParaView opens the planes and the volumes of a snapshot file.

use std::fmt::Write;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{Extent, Layout, SnapshotFile};
use crate::report::escaped;
use crate::{OutputError, write_whole};

/// How our XDMF files begin. One that begins otherwise is the user's own.
const HEAD: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- Written by Ringless. -->\n";

const ONE_LAYER: &str =
    r#"<DataItem Format="XML" NumberType="Float" Precision="8" Dimensions="1">0</DataItem>"#;

fn is_ours(xdmf: &Path) -> bool {
    let mut start = [0; HEAD.len()];
    xdmf.is_file()
        && File::open(xdmf).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == HEAD.as_bytes()
}

/// Removes the XDMF file that [`write_xdmf`] put beside a snapshot file, if there is one.
pub fn remove_xdmf(snapshots: &Path) -> std::io::Result<()> {
    let xdmf = snapshots.with_extension("xdmf");
    if is_ours(&xdmf) { std::fs::remove_file(xdmf) } else { Ok(()) }
}

/// Why ParaView cannot follow the XDMF file of a snapshot file, if it cannot. VTK's reader splits
/// a name at colons, and reads only ASCII.
pub fn xdmf_warning(snapshots: &Path, layout: &Layout) -> Option<String> {
    let file = snapshots.file_name()?.to_string_lossy();
    let mut names = layout
        .fields
        .iter()
        .filter(|field| field.extent == Extent::Whole)
        .map(|field| field.name.as_str())
        .chain([&*file]);
    let is_plain = |name: &str| {
        name.bytes().all(|c| (b' '..=b'~').contains(&c) && c != b':') && name.trim() == name
    };
    let name = names.find(|name| !is_plain(name)).filter(|_| layout.y.is_some())?;
    Some(format!(
        "ParaView cannot open {}: its reader cannot follow the name `{name}`, and needs ASCII without a colon",
        snapshots.with_extension("xdmf").display()
    ))
}

/// Writes `NAME.xdmf` beside the snapshot file `NAME.h5`, if that has a field on a plane
/// or in a volume.
/// A file of that name that is not from Ringless is left alone.
pub fn write_xdmf(snapshots: &Path) -> Result<(), OutputError> {
    let xdmf = snapshots.with_extension("xdmf");
    remove_xdmf(snapshots).map_err(|cause| OutputError::write(&xdmf, cause))?;
    if xdmf.symlink_metadata().is_ok() {
        return Ok(());
    }
    let file = SnapshotFile::open(snapshots)?;
    let (layout, frames) = (file.layout(), file.times().len());
    let planes = || layout.fields.iter().filter(|field| field.extent == Extent::Whole);
    let (Some(y), Some(_)) = (&layout.y, planes().next()) else { return Ok(()) };
    let (nx, ny, source) = (
        layout.x.points(),
        y.points(),
        escaped(&snapshots.file_name().unwrap_or_default().to_string_lossy()),
    );
    let stored = |name: &str, shape: String| {
        format!(
            r#"<DataItem Format="HDF" NumberType="Float" Precision="8" Dimensions="{shape}">{source}:/{name}</DataItem>"#
        )
    };

    // ParaView lays a two-dimensional mesh in its y–z plane, so a plane is a slab of one layer.
    let nz = layout.z.as_ref().map_or(1, |z| z.points());
    let (z, shape, [starts, steps]) = match layout.z {
        Some(_) => (stored("z", nz.to_string()), format!("{nz} {ny} {nx}"), ["0 0 0", "1 1 1 1"]),
        None => (ONE_LAYER.into(), format!("{ny} {nx}"), ["0 0", "1 1 1"]),
    };
    let rank = 1 + layout.axes(Extent::Whole).len();

    let mut text = format!(
        "{HEAD}<Xdmf Version=\"2.0\">\n<Domain>\n<Grid Name=\"snapshots\" GridType=\"Collection\" CollectionType=\"Temporal\">\n"
    );
    for (frame, t) in file.times().iter().enumerate() {
        let _ = writeln!(
            text,
            r#"<Grid Name="frame {frame}" GridType="Uniform">
  <Time Value="{t:?}"/>
  <Topology TopologyType="3DRectMesh" Dimensions="{nz} {ny} {nx}"/>
  <Geometry GeometryType="VXVYVZ">
    {}
    {}
    {z}
  </Geometry>"#,
            stored("x", nx.to_string()),
            stored("y", ny.to_string())
        );
        for name in planes().map(|field| escaped(&field.name)) {
            let _ = writeln!(
                text,
                r#"  <Attribute Name="{name}" AttributeType="Scalar" Center="Node">
    <DataItem ItemType="HyperSlab" Dimensions="{nz} {ny} {nx}">
      <DataItem Format="XML" Dimensions="3 {rank}">{frame} {starts} {steps} 1 {shape}</DataItem>
      {}
    </DataItem>
  </Attribute>"#,
                stored(&name, format!("{frames} {shape}"))
            );
        }
        text += "</Grid>\n";
    }
    text += "</Grid>\n</Domain>\n</Xdmf>\n";
    write_whole(&xdmf, text.as_bytes())
}
