//! What is known of Graphviz itself.

/// The attributes that Graphviz documents or writes.
const ATTRIBUTES: &str = "\
    _background _draw_ _hdraw_ _hldraw_ _ldraw_ _tdraw_ _tldraw_ area arrowhead arrowsize \
    arrowtail aspect bb beautify bgcolor center charset class cluster clusterrank color \
    colorscheme comment compound concentrate constraint Damping decorate defaultdist dim dimen dir \
    diredgeconstraints distortion dpi edgehref edgetarget edgetooltip edgeURL epsilon esep \
    fillcolor fixedsize fontcolor fontname fontnames fontpath fontsize forcelabels gradientangle \
    group head_lp headclip headhref headlabel headport headtarget headtooltip headURL height href \
    id image imagepath imagepos imagescale inputscale K label label_scheme labelangle \
    labeldistance labelfloat labelfontcolor labelfontname labelfontsize labelhref labeljust \
    labelloc labeltarget labeltooltip labelURL landscape layer layerlistsep layers layerselect \
    layersep layout len levels levelsgap lhead lheight linelength lp ltail lwidth margin maxiter \
    mclimit mindist minlen mode model mosek newrank nodesep nojustify normalize notranslate \
    nslimit nslimit1 oneblock ordering orientation outputorder overlap overlap_scaling \
    overlap_shrink pack packmode pad page pagedir pencolor penwidth peripheries pin pos quadtree \
    quantum radius rank rankdir ranksep ratio rects regular remincross repulsiveforce resolution \
    root rotate rotation samehead sametail samplepoints scale searchsize sep shape shapefile \
    showboxes sides size skew smoothing sortv splines start style stylesheet tail_lp tailclip \
    tailhref taillabel tailport tailtarget tailtooltip tailURL target TBbalance tooltip truecolor \
    URL vertices viewport voro_margin weight width xdotversion xlabel xlp z";

pub(super) fn has_attribute(name: &str) -> bool {
    ATTRIBUTES.split(' ').any(|known| known == name)
}

/// Graphviz gives the nodes of every graph a default label, `\N` unless there is another, and
/// puts a tab before the attributes of a node or an edge. People have no need of either.
pub(super) fn is_written_by_graphviz(text: &str) -> bool {
    let defaults = text.split_once("\n\tnode [").and_then(|(_, rest)| rest.split_once("];"));
    text.contains(r#"label="\N""#)
        || (text.contains("\t[") && defaults.is_some_and(|(list, _)| list.contains("label=")))
}
