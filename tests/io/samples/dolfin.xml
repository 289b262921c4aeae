<dolfin><mesh celltype="triangle" dim="2"><vertices size="3">
<vertex index="0" x="0" y="0"/><vertex index="1" x="1" y="0"/><vertex index="2" x="0" y="1"/></vertices>
<cells size="1"><triangle index="0" v0="0" v1="1" v2="2"/></cells><domains>
<mesh_value_collection type="uint" dim="1" size="1"><value cell_index="0" local_entity="2" value="5"/></mesh_value_collection>
</domains></mesh></dolfin>
