//! `fields.pvd`: each rank writes its own elements as one piece of each frame.

use std::path::Path;

use super::{
    FIELDS,
    series::Series,
    xml::{self, Document},
};
use crate::{
    case::Problem,
    element::Shape,
    error::Result,
    mesh::Mesh,
    output::{Observer, View, files::write_atomically},
};

const NUMBERS: &str = "GlobalNodeIds";

/// A point array: its name, its number of components and its values.
type Array = (&'static str, usize, Vec<f64>);

pub struct FieldWriter {
    series: Series,
    grid: VtkGrid,
}

/// The elements that count on this rank and their nodes, arranged as VTK wants them.
#[derive(Default)]
struct VtkGrid {
    /// The local node of each point.
    nodes: Vec<usize>,
    /// Those of the mesh file, by which a reader joins the pieces.
    numbers: Vec<i64>,
    connectivity: Vec<i32>,
    offsets: Vec<i32>,
    types: Vec<u8>,
}

impl VtkGrid {
    fn new(mesh: &Mesh) -> Self {
        let mut grid = Self::default();
        let mut point_of_node = vec![None; mesh.coordinates.len()];
        for block in &mesh.blocks {
            for nodes in block.elements().take(block.owned) {
                for node in (0..nodes.len()).map(|corner| nodes[vtk_corner(block.shape, corner)]) {
                    let point = *point_of_node[node as usize].get_or_insert_with(|| {
                        grid.nodes.push(node as usize);
                        grid.nodes.len() as i32 - 1
                    });
                    grid.connectivity.push(point);
                }
                grid.offsets.push(grid.connectivity.len() as i32);
                grid.types.push(cell_type(block.shape));
            }
        }
        grid.numbers = grid.pick(&mesh.file_number).into_iter().map(|number| number as i64).collect();
        grid
    }

    fn pick<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.nodes.iter().map(|&node| values[node]).collect()
    }
}

/// Collective. About the size of one frame on the disk.
pub fn frame_bytes(mesh: &Mesh, problem: &Problem) -> f64 {
    let cells: usize = mesh.blocks.iter().map(|block| block.owned * (4 * block.shape.node_count() + 5)).sum();
    let values = 10 + usize::from(problem.has_eddies) + 3 * usize::from(problem.has_wall_law());
    mesh.world.sum([cells as f64])[0] + (8 * values * mesh.whole.nodes) as f64
}

/// Up to VTK 9.6, a prism's base goes round the other way.
fn vtk_corner(shape: Shape, corner: usize) -> usize {
    if shape == Shape::Prism { [0, 2, 1, 3, 5, 4][corner] } else { corner }
}

fn cell_type(shape: Shape) -> u8 {
    match shape {
        Shape::Triangle => 5,
        Shape::Quad => 9,
        Shape::Tet => 10,
        Shape::Hex => 12,
        Shape::Prism => 13,
        Shape::Pyramid => 14,
    }
}

impl FieldWriter {
    pub fn open(mesh: &Mesh, folder: &Path, restart_time: Option<f64>) -> Result<Self> {
        Ok(Self {
            series: Series::open(&mesh.world, folder, [FIELDS, "pvtu"], restart_time)?,
            grid: VtkGrid::new(mesh),
        })
    }

    /// Collective.
    fn arrays(&self, view: &View) -> Vec<Array> {
        let (grid, state, problem) = (&self.grid, view.solver.state(), view.solver.problem());
        let phi = grid.pick(&state.phi);
        let density = phi.iter().map(|&phi| view.solver.density(phi)).collect();
        let mut arrays = vec![
            ("phi", 1, phi),
            ("velocity", 3, grid.pick(&state.velocity).into_flattened()),
            ("pressure", 1, grid.pick(view.solver.pressure())),
            ("density", 1, density),
        ];
        if problem.has_eddies {
            arrays.push(("eddy_viscosity", 1, grid.pick(&state.eddy_viscosity)));
        }
        if problem.has_wall_law() {
            arrays.push(("wall_stress", 3, grid.pick(&view.solver.wall_stress()).into_flattened()));
        }
        arrays
    }

    fn write_piece(&self, view: &View, arrays: &[Array]) -> Result<()> {
        let (grid, points) = (&self.grid, self.grid.pick(&view.mesh.coordinates));
        let counts = format!("NumberOfPoints=\"{}\" NumberOfCells=\"{}\"", points.len(), grid.types.len());
        let mut piece = Document::new("UnstructuredGrid", &counts);
        piece.section(&format!("PointData GlobalIds=\"{NUMBERS}\""), |piece| {
            arrays.iter().for_each(|(name, components, values)| piece.array(name, *components, values));
            piece.array(NUMBERS, 1, &grid.numbers);
        });
        piece.section("Points", |piece| piece.array("Points", 3, points.as_flattened()));
        piece.section("Cells", |piece| {
            piece.array("connectivity", 1, &grid.connectivity);
            piece.array("offsets", 1, &grid.offsets);
            piece.array("types", 1, &grid.types);
        });
        piece.write(&self.series.next_path(&piece_ending(view.world().rank())))
    }

    fn write_frame(&self, ranks: usize, arrays: &[Array]) -> Result<()> {
        let declare = |(name, components): (&str, usize)| {
            format!("<PDataArray type=\"Float64\" Name=\"{name}\" NumberOfComponents=\"{components}\"/>\n")
        };
        let piece = |rank| format!("<Piece Source=\"{}\"/>\n", self.series.next_name(&piece_ending(rank)));
        let text = format!(
            "{}<PUnstructuredGrid GhostLevel=\"0\">\n<PPointData Scalars=\"phi\" Vectors=\"velocity\" GlobalIds=\"{NUMBERS}\">\n{}\
             <PDataArray type=\"Int64\" IdType=\"1\" Name=\"{NUMBERS}\"/>\n</PPointData>\n\
             <PPoints>\n{}</PPoints>\n{}</PUnstructuredGrid>\n</VTKFile>\n",
            xml::opening("PUnstructuredGrid"),
            arrays.iter().map(|&(name, components, _)| declare((name, components))).collect::<String>(),
            declare(("Points", 3)),
            (0..ranks).map(piece).collect::<String>()
        );
        write_atomically(&self.series.next_path(".pvtu"), text.as_bytes())
    }
}

fn piece_ending(rank: usize) -> String {
    format!("_{rank:04}.vtu")
}

impl Observer for FieldWriter {
    fn observe(&mut self, view: &View) -> Result<()> {
        if !self.series.wants(view.time(), view.is_frame()) {
            return Ok(());
        }
        let (world, arrays) = (view.world(), self.arrays(view));
        let frame = || if world.is_root() { self.write_frame(world.size(), &arrays) } else { Ok(()) };
        world.agree(self.write_piece(view, &arrays).and_then(|()| frame()))?;
        self.series.push(view.time())
    }

    fn mesh_changed(&mut self, view: &View) -> Result<()> {
        self.grid = VtkGrid::new(view.mesh);
        Ok(())
    }

    fn finish(&mut self, view: &View) -> Result<()> {
        self.observe(view)
    }
}
